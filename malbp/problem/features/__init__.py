"""What a line can ask beyond tasks, times and precedence. Each feature is declared once, here."""

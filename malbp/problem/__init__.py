"""What is asked and answered: the line, plans, goals and results."""

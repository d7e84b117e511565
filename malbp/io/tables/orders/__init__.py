"""Order books, as plants export them."""

"""The form of a .mod file: its text, statements and syntax trees."""

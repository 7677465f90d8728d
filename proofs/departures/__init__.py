"""Countermodels to the paper's text, wherever the code departs from it."""

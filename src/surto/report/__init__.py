"""Figures, pages and the words on them."""

"""Widgets for very long baseline interferometry."""

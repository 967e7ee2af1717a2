"""Widgets for asteroids."""

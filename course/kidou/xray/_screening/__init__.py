"""Recipes, running them, and a screening that is being edited."""

"""Exercises and page furniture. Import them from `kidou_widgets`."""

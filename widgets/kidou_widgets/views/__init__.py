"""The general views. Import them from `kidou_widgets`."""

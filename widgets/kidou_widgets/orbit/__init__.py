"""The widgets for orbits. Import them from `kidou_widgets`."""

"""The widgets for X-ray events. Import them from `kidou_widgets`."""

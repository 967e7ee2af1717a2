"""The widgets for the radiation environment. Import them from `kidou_widgets`."""

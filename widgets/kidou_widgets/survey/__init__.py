"""The widgets for the sky survey. Import them from `kidou_widgets`."""

"""An interpreter for the commands of HEASoft's xselect."""

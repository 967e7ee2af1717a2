"""The row-filter language of CFITSIO, which knows nothing of files or events."""

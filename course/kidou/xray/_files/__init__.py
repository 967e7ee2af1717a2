"""FITS files and observations' folders: reading them, and writing them."""

"""What is made of events: light curves, spectra, images and the background model."""

"""What differs between missions: one module each."""

"""Well ties and impedance inversion."""

"""Raw amplitudes, corrected to reflection coefficients."""

"""Times and amplitudes from whole waveforms, against pilots that a tile of bins shares."""

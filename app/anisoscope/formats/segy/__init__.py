"""SEG-Y and Seismic Unix files, read in place."""

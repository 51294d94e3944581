"""Migration, demigration and interpolation of whole surveys."""

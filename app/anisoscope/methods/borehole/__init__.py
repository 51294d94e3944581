"""VSP processing, shear splitting and anisotropy logs."""

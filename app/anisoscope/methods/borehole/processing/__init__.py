"""P-wave VSP processing, on arrays of levels by samples."""

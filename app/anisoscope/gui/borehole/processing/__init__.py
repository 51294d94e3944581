"""P-wave VSP processing."""

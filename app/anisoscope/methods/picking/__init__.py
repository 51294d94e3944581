"""Follow a horizon across every gather."""

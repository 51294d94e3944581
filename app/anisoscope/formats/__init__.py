"""Files to and from survey objects."""

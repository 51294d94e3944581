"""Files that hold one map, one module a format."""

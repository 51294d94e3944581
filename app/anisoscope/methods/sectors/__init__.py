"""Moveout from stacks of offset classes and azimuth sectors, with no pick on a single trace."""

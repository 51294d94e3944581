"""Bounds on what text and grid files hold. Each is far above a real survey's needs."""

# A horizon of 3,000 by 3,000 bins with lines, X, Y and time is about 0.45 GB.
MOST_TEXT_BYTES = 2**30
MOST_TEXT_LINES = 30_000_000
LONGEST_TABLE_LINE = 100_000  # characters
MOST_COLUMNS = 2_000  # of a table, or curves of a LAS file
MOST_NODES = 50_000_000  # of a grid, whether a header claims them or line numbers span them
MOST_BINARY_GRID_BYTES = 2**30
MOST_HORIZONS = 1_000  # in one file
MOST_TIME_TABLE_BINS = 2_000_000
FARTHEST = 1e12  # of a coordinate or a line number
LONGEST_WELL_METRES = 100_000
LONGEST_RECORD_SECONDS = 20  # so times under this that state no unit are not in ms

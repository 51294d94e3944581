"""Forward modelling: its parameters, its verdict and its files."""

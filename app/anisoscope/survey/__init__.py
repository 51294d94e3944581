"""What the data are: grid, gathers, horizon, velocity, picks, maps, wells."""

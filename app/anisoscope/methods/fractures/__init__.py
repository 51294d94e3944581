"""One strike from amplitudes and moveout together."""

"""Take fitted moveout out of gathers."""

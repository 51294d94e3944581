"""Shear-wave splitting. Four components are ordered NN, NE, EN, EE: the source, then the receiver."""

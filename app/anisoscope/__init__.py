"""Fracture strike and intensity from wide-azimuth seismic gathers."""

import lazy_loader

# numba takes a moment to import, so each name in __init__.pyi is loaded when it is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

"""A modelled survey with what field gathers have, each effect of which can be switched on alone."""

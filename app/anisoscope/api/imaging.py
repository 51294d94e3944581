def demigrate() -> None:
    """To come."""


def footprint() -> None:
    """To come."""


def interpolate() -> None:
    """To come."""


def migrate() -> None:
    """To come."""

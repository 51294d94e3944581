def ghost() -> None:
    """To come."""


def make_example() -> None:
    """To come."""


def true_amplitudes() -> None:
    """To come."""

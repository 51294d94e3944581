import pytest

from anisoscope.signal.rounding import round_down, round_steps


@pytest.mark.parametrize(
    ("value", "rounded"), [(1, 1), (1.99, 1), (4.9, 2), (999, 500), (1000, 1000), (0.03, 0.02)]
)
def test_round_down(value, rounded):
    assert round_down(value) == pytest.approx(rounded)


def test_steps_stay_inside_the_range():
    assert round_steps(-7, 14, 4) == [-5, 0, 5, 10]

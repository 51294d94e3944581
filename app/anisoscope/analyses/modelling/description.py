"""A rock's parameters as lines of text."""

from anisoscope.physics.layers import varies_with_azimuth
from anisoscope.physics.rocks import Rock

_TSVANKIN = ("epsilon1", "epsilon2", "delta1", "delta2", "delta3", "gamma1", "gamma2")
_LETTERS = {"epsilon": "ε", "delta": "δ", "gamma": "γ"}
_PAIRS = ("11", "22", "33", "44", "55", "66", "12", "13", "23")


def describe_rock(rock: Rock) -> dict[str, str]:
    """By heading. The rock is in m/s and g/cm³, and its stiffness is given in its own axes."""

    def listed(values: dict[str, float]) -> str:
        return ", ".join(f"{name}={round(value, 3) + 0:.3f}" for name, value in values.items())

    hti, own, a = rock.ruger(), rock.tsvankin(), rock.turned(-rock.azimuth).normalised / 1e6
    fractured = varies_with_azimuth(rock)
    shear = f"{hti.vs:.0f} along the strike and {own.vs:.0f} across it" if fractured else f"{own.vs:.0f}"
    lines = {"Vertical (m/s)": f"P {own.vp:.0f}, S {shear}"}
    if fractured:
        lines["Rüger"] = listed({"ε(V)": hti.epsilon, "δ(V)": hti.delta, "γ": hti.gamma})
        lines["Tsvankin"] = listed({f"{_LETTERS[n[:-1]]}({n[-1]})": getattr(own, n) for n in _TSVANKIN})
    else:
        lines["Thomsen"] = listed({sign: getattr(rock.thomsen(), name) for name, sign in _LETTERS.items()})
    lines["Stiffness / density (km²/s²)"] = listed({f"A{i}": a[int(i[0]) - 1, int(i[1]) - 1] for i in _PAIRS})
    return lines

"""What least squares and interpolation make of half a survey: python benchmarks/imaging.py

The survey is modelled from exact times. Its reflector dips, and is fractured under half of the map.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import anisoscope
from modelled_imaging import B_ISO, INTERVAL_MS, SPEED, Land, correlation, diffractor, plane, read_back

LAND = Land(side=40, line_bins=4, longest=1000.0, start_ms=500, samples=112)
T0, DIP, STRIKE, B_ANI, NOISE, EDGE = 0.6, 3.0, 35.0, 0.08, 0.1, 8
OPTIONS = {"velocity": SPEED, "moveout": "none", "aperture": 450, "offset_step": 170}
MIDDLE = LAND.position(19.5, 19.5)
ROWS, COLUMNS = np.indices((LAND.side, LAND.side))
INNER = (np.minimum(ROWS, COLUMNS) >= EDGE) & (np.maximum(ROWS, COLUMNS) < LAND.side - EDGE)


def is_fractured(point):
    return ((point - MIDDLE) * np.exp(-1j * np.radians(LAND.rotation))).real > 0


EVENTS = (
    plane(MIDDLE, T0, DIP, 60, B_ISO, lambda point: B_ANI * is_fractured(point), STRIKE),
    plane(MIDDLE, 0.72, 8, 80),
    diffractor(LAND.position(15, 24), 0.7, 0.02),
)
HORIZON = (
    1000 * T0
    + 2000
    / SPEED
    * np.tan(np.radians(DIP))
    * ((LAND.position(ROWS, COLUMNS) - MIDDLE) * np.exp(-1j * np.radians(60))).real
)


def map_figures(path, horizon):
    """The amplitude of the isotropic rock is even, so all its scatter is footprint or noise."""
    options = {"horizon": horizon, "velocity": SPEED, "moveout": "applied", "max_angle": 35}
    two, three = (anisoscope.avaz(path, terms=terms, **options) for terms in ("two", "three"))
    plain, cracked = INNER & (COLUMNS < 17), INNER & (COLUMNS > 22)
    error = abs((two["strike"] - STRIKE + 45) % 90 - 45)[cracked]
    at = (HORIZON - LAND.start_ms) / INTERVAL_MS
    peaks = np.sum(read_back(path).stack() * np.sinc(np.arange(LAND.samples) - at[..., None]), axis=2)[plain]
    return {
        "Footprint: scatter of the stack's amplitude (%)": 100 * peaks.std() / peaks.mean(),
        "False B_ani over isotropic rock, two terms": np.nanmedian(abs(two["b_ani"][plain])),
        "The same, three terms": np.nanmedian(abs(three["b_ani"][plain])),
        "Isotropic bins called significant (%)": 100 * np.mean(two["significant"][plain] == 1),
        f"B_ani over fractured rock, truly {B_ANI}": np.nanmedian(abs(two["b_ani"][cracked])),
        "Strike error (°)": np.nanmedian(error),
        "Strikes within 2σ (%)": 100 * np.mean(error <= 2 * two["strike_std"][cracked]),
    }


def compare_migrations(gathers, horizon):
    figures, recorded = {}, read_back(gathers)
    live = recorded.samples.any(axis=1)
    inner = INNER[recorded.row, recorded.column][live]
    for title, iterations in (("Plain", 0), ("Three iterations", 3)):
        image = anisoscope.migrate(gathers, gathers.with_stem("image"), iterations=iterations, **OPTIONS).path
        modelled = anisoscope.demigrate(image, gathers.with_stem("modelled"), like=gathers, **OPTIONS).path
        predicted = read_back(modelled).in_order_of(recorded.source[live], recorded.receiver[live])
        unexplained = 1 - correlation(predicted[inner], recorded.samples[live][inner]) ** 2
        figures[title] = {"Residual at the best scale (%)": 100 * unexplained, **map_figures(image, horizon)}
    print(f"| | {' | '.join(figures)} |\n|{' --- |' * 3}")
    for name in figures["Plain"]:
        print(f"| {name} | {' | '.join(f'{each[name]:.3g}' for each in figures.values())} |", flush=True)


def judge_interpolation(gathers, horizon, noisy):
    done = anisoscope.interpolate(gathers, gathers.with_stem("filled"), **OPTIONS)
    filled, withheld = read_back(done.path), ~LAND.alternate_lines
    new, ends = filled.mark == 1, [each[withheld] for each in LAND.traces()[2:4]]
    places = filled.places_of(*ends)
    rebuilt, truth = filled.samples[places[places >= 0]], LAND.record(EVENTS)[withheld][places >= 0]
    print(*done.notes[-3:], sep="\n")
    print(f"{len(rebuilt):,} are at withheld traces. Their correlation, without the noise and with it:")
    print(f"{correlation(rebuilt, truth):.3f}, {correlation(rebuilt, noisy[withheld][places >= 0]):.3f}")
    print(f"A perfect prediction would give {correlation(truth, noisy[withheld][places >= 0]):.3f} with it.")
    truth = LAND.record(EVENTS, ends=(filled.source[new], filled.receiver[new]))
    print(f"All the new traces correlate {correlation(filled.samples[new], truth):.3f} with the model's own.")
    for path in (gathers, done.path):
        result = anisoscope.avaz(path, horizon=horizon, velocity=SPEED, moveout="none", max_angle=35)
        print(
            f"AVAZ of {path.name}: median strike_std {np.nanmedian(result['strike_std'][COLUMNS > 22]):.2f}°"
        )


def main(folder):
    noisy, horizon = LAND.record(EVENTS, NOISE), folder / "horizon.csv"
    print(f"The noise is {100 * (1 - correlation(noisy, LAND.record(EVENTS)) ** 2):.1f}% of the energy.\n")
    gathers = LAND.write(folder / "half.sgy", noisy * LAND.alternate_lines[:, None])
    table = np.column_stack([1 + ROWS.ravel(), 1 + COLUMNS.ravel(), HORIZON.ravel()])
    np.savetxt(horizon, table, "%g", ",", header="inline,crossline,time_ms", comments="")
    compare_migrations(gathers, horizon)
    judge_interpolation(gathers, horizon, noisy)


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        main(Path(name))

"""What least squares and interpolation make of half a survey: python benchmarks/imaging.py

The survey is modelled from exact times. Its reflector dips, and is fractured under half of the map.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

import anisoscope
from modelled_imaging import B_ISO, SPEED, Land, correlation, diffractor, plane, read_back

LAND = Land(side=40, line_bins=4, longest=1000.0, start_ms=440, samples=100)
T0, DIP, STRIKE, B_ANI, NOISE, EDGE = 0.6, 3.0, 35.0, 0.08, 0.1, 8
OPTIONS = {"velocity": SPEED, "moveout": "none", "aperture": 450, "offset_step": 170}
MIDDLE = LAND.position(19.5, 19.5)
ROWS, COLUMNS = np.indices((LAND.side, LAND.side))
INNER = (np.minimum(ROWS, COLUMNS) >= EDGE) & (np.maximum(ROWS, COLUMNS) < LAND.side - EDGE)


def is_fractured(point):
    return ((point - MIDDLE) * np.exp(-1j * np.radians(LAND.rotation))).real > 0


EVENTS = (
    plane(MIDDLE, T0, DIP, 60, B_ISO, lambda point: B_ANI * is_fractured(point), STRIKE),
    plane(MIDDLE, 0.7, 10, 200),
    diffractor(LAND.position(15, 24), 0.52, 0.02),
)
HORIZON = 1000 * T0 + 2000 / SPEED * np.tan(np.radians(DIP)) * (
    (LAND.position(ROWS, COLUMNS) - MIDDLE) * np.exp(-1j * np.radians(60))
).real


def map_figures(path, horizon):
    """The amplitude of the isotropic rock is even, so all its scatter is footprint or noise."""
    result = anisoscope.avaz(path, horizon=horizon, velocity=SPEED, moveout="applied", supergather=1, max_angle=35)
    plain, cracked = INNER & (COLUMNS < 17), INNER & (COLUMNS > 22)
    error = abs((result["strike"] - STRIKE + 45) % 90 - 45)[cracked]
    stack = read_back(path).stack()
    at = (HORIZON - LAND.start_ms) / 4
    peaks = np.sum(stack * np.sinc(np.arange(LAND.samples) - at[..., None]), axis=2)[plain]
    return {
        "Footprint: scatter of the stack's amplitude (%)": 100 * peaks.std() / peaks.mean(),
        "False B_ani over isotropic rock": np.nanmedian(abs(result["b_ani"][plain])),
        f"B_ani over fractured rock, truly {B_ANI}": np.nanmedian(abs(result["b_ani"][cracked])),
        "Strike error (°)": np.nanmedian(error),
        "Strikes within 2σ (%)": 100 * np.mean(error <= 2 * result["strike_std"][cracked]),
    }


def main(folder, **changes):
    half, noisy, clean = LAND.alternate_lines, LAND.record(EVENTS, NOISE), LAND.record(EVENTS)
    kept, whole = LAND.write(folder / "half.sgy", noisy, half), LAND.write(folder / "whole.sgy", noisy)
    row, column, *_ = LAND.traces()
    horizon = folder / "horizon.csv"
    table = np.column_stack([1 + ROWS.ravel(), 1 + COLUMNS.ravel(), HORIZON.ravel()])
    np.savetxt(horizon, table, "%g", ",", header="inline,crossline,time_ms", comments="")
    figures = {}
    for title, iterations in (("Plain", 0), ("Three iterations", 3)):
        image, modelled = folder / f"image{iterations}.sgy", folder / "modelled.sgy"
        anisoscope.migrate(kept, image, iterations=iterations, **OPTIONS | changes)
        anisoscope.demigrate(image, modelled, like=whole, antialias="off", **OPTIONS)
        made = read_back(modelled)
        predicted = made.in_order_of(*LAND.traces()[2:4])
        inner = INNER[row, column]
        figures[title] = {
            "Residual at the best scale (% of the energy)": 100 * (1 - correlation(predicted[half], noisy[half]) ** 2),
            "The same, away from the edges": 100 * (1 - correlation(predicted[half & inner], noisy[half & inner]) ** 2),
            "Correlation with the withheld traces": correlation(predicted[~half], noisy[~half]),
            "The same, without their noise": correlation(predicted[~half], clean[~half]),
            **map_figures(image, horizon),
        }
    print(f"| | {' | '.join(figures)} |\n|{' --- |' * 3}")
    for name in figures["Plain"]:
        print(f"| {name} | {' | '.join(f'{each[name]:.3g}' for each in figures.values())} |", flush=True)
    print(f"\nThe noise is {100 * (1 - correlation(noisy, clean) ** 2):.1f}% of the energy.")
    return kept, horizon


def interpolation(kept, horizon):
    done = anisoscope.interpolate(kept, kept.with_name("filled.sgy"), **OPTIONS)
    filled = read_back(done.path)
    new = filled.mark == 1
    truth = LAND.record(EVENTS, ends=(filled.source[new], filled.receiver[new]))
    print(done.notes[-1], f"They correlate {correlation(filled.samples[new], truth):.3f} with the model's own.")
    for path in (kept, done.path):
        result = anisoscope.avaz(path, horizon=horizon, velocity=SPEED, moveout="none", max_angle=35)
        print(f"AVAZ of {path.name}: median strike_std {np.nanmedian(result['strike_std'][COLUMNS > 22]):.2f}°")


if __name__ == "__main__":
    with TemporaryDirectory() as name:
        interpolation(*main(Path(name)))

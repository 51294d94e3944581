"""How often the picker stops short of the critical angle when it should, and when it should not.

    python benchmarks/critical.py

Each model has random rocks, cracks, fold, noise and statics, offsets to 54°, and a velocity up to 2% wrong.
"""

import tempfile
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np

from anisoscope import InputError, Rock, avaz, model_gathers

DEPTH, SPEED, MODELS = 1500, 3000, 100
# The layer's P velocity over the cover's, and its thickness.
CASES = {
    "No critical angle": ((0.75, 1.12), (200, 300)),
    "No critical angle, tuned": ((0.75, 1.12), (8, 60)),
    "Critical at 30° to 46°": ((1.4, 2.0), (200, 300)),
}


def one_model(path, random, contrast, thickness):
    """Whether picking stopped, and the intercept's error with that and without it."""
    cover = Rock.isotropic(SPEED, SPEED / random.uniform(1.7, 2.4), 2.35)
    vp = SPEED * contrast
    host = Rock.isotropic(vp, vp / random.uniform(1.55, 2), random.uniform(2, 2.7))
    layer = host.with_cracks(random.uniform(0.01, 0.08), wet=random.random() < 0.5).turned(120)
    made = model_gathers(
        path,
        [(DEPTH, cover), (thickness, layer), (0, cover)],
        max_offset=2.8 * DEPTH,
        bins=int(random.choice([2, 6])),
        fold=int(random.choice([40, 120])),
        noise=random.uniform(0, 0.04),
        statics=random.uniform(0, 3),
        moveout="none",
        seed=int(random.integers(1000)),
    )
    velocity = SPEED * random.uniform(0.98, 1.02)
    fit = partial(avaz, made.gathers, horizon=made.top_ms, velocity=velocity, moveout="none", max_angle=28)
    result, whole = fit(terms="two"), None
    with suppress(InputError):
        whole = fit(terms="two", max_pick_ratio=3)
    upper, lower = cover.vp * cover.density, layer.vp * layer.density
    exact = (lower - upper) / (lower + upper)
    errors = [
        abs(np.nanmedian(each["intercept"]) / exact - 1) if each else np.nan for each in (result, whole)
    ]
    return any("critical angle" in note for note in result.notes), *np.nan_to_num(errors, nan=1)


def main():
    print("| Rocks | Models | Picking stopped | Intercept within 10% | The same, picking every trace |")
    for seed, (name, (contrasts, thicknesses)) in enumerate(CASES.items(), 10):
        random, rows = np.random.default_rng(seed), []
        for _ in range(MODELS):
            rock = random.uniform(*contrasts), random.uniform(*thicknesses)
            with tempfile.TemporaryDirectory() as folder, suppress(InputError):  # too faint to pick
                rows.append(one_model(Path(folder, "model.sgy"), random, *rock))
        stopped, *errors = np.array(rows).T
        # A weak or tuned reflection's intercept is off for other reasons.
        good = " | ".join(str(np.sum(each < 0.1)) if contrasts[0] > 1 else "–" for each in errors)
        print(f"| {name} | {len(rows)} | {stopped.sum():.0f} | {good} |", flush=True)


if __name__ == "__main__":
    main()

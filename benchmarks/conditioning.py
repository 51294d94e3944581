"""What each average of the structure-oriented filter does to AVAZ: python benchmarks/conditioning.py FOLDER

FOLDER holds `reference/`. Each figure is a mean over the draws of the noise.
"""

import runpy
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import anisoscope

STEPS = {"none": ()} | {
    each: (f"smooth:average={each}",) for each in ("trimmed", "mean", "median", "lum", "principal")
}
SEEDS = 1, 2, 3


def modelled(reference, folder, *options):
    subprocess.run(
        [sys.executable, "-B", reference / "make_survey.py", folder, *map(str, options)], check=True
    )
    return runpy.run_path(str(reference / "score.py"))["read"](folder / "truth.csv")


def avaz(folder, steps, **parameters):
    gathers = anisoscope.condition(folder / "gathers.sgy", *steps)
    result = anisoscope.avaz(
        gathers, horizon=folder / "top.txt", velocity=folder / "velocity.csv", **parameters
    )
    return {name: values.ravel() for name, values in result.items()}


def apart(a, b):
    """Up to 90°, which is all that amplitudes can tell."""
    return np.nan_to_num(abs((a - b + 45) % 90 - 45), nan=45)


def noisy_figures(folder, truth, steps):
    result, cracked = avaz(folder, steps, supergather=3), (truth["margin"] >= 3) & (truth["intensity"] > 0)
    error, tight = apart(result["strike"], truth["strike"])[cracked], (truth["margin"] >= 3) & ~cracked
    return {
        "Strike error, noise 0.5 (°)": np.median(error),
        "Within 2σ (%)": 100 * np.mean(error <= 2 * result["strike_std"][cracked]),
        "False alarms (%)": 100 * np.mean(result["significant"][tight] == 1),
    }


def clean_figures(folder, truth, steps):
    """With no supergather, so that any blur is the filter's."""
    before, after = (avaz(folder, each, supergather=1) for each in ((), steps))
    cracked, side = truth["intensity"] > 0, round(len(truth["margin"]) ** 0.5)
    at_fault = (
        cracked
        & (truth["inline"] > 1002 + side // 4)
        & np.isin(truth["crossline"] - 2001, (side // 2 - 1, side // 2))
    )
    return {
        "Change of B_ani, no noise (%)": 100
        * np.median(abs(after["b_ani"] / before["b_ani"] - 1)[cracked & (truth["margin"] >= 3)]),
        "Turn of strike beside the fault (°)": np.median(apart(after["strike"], before["strike"])[at_fault]),
    }


def main(reference):
    for rock in ("wet", "gas", "soft"):
        figures = defaultdict(lambda: defaultdict(list))
        for noise, seed in [*((0.5, seed) for seed in SEEDS), (0, 1)]:
            with TemporaryDirectory() as name:
                truth = modelled(reference, Path(name), "--rock", rock, "--noise", noise, "--seed", seed)
                for label, steps in STEPS.items():
                    for title, value in (noisy_figures if noise else clean_figures)(
                        Path(name), truth, steps
                    ).items():
                        figures[title][label].append(value)
        print(f"\n| {rock} | {' | '.join(STEPS)} |\n|{' --- |' * (1 + len(STEPS))}")
        for title, row in figures.items():
            print(f"| {title} | {' | '.join(f'{np.mean(each):.1f}' for each in row.values())} |", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]) / "reference")

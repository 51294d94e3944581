"""Print the tables of docs/horizons.md: ANISOSCOPE_REFERENCE=FOLDER python benchmarks/tracking.py"""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import anisoscope

SAMPLE_MS = 4
SURVEYS = {"flattened": "", "no NMO": "--no-nmo", "noise 0.3": "--noise 0.3"}


def print_table(title, header, rows):
    print(f"\n## {title}\n")
    for cells in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(map(str, cells))} |")


def print_f3(reference):
    folder = reference / "public/poststack/f3_rockml"
    survey = anisoscope.open_gathers(folder / "f3_il110-111.sgy")
    inline, crossline, _, _, time_ms = np.loadtxt(folder / "f3_il110-111_horizon.txt").T
    cells = (inline - 110).astype(int), (crossline - 300).astype(int)

    def score(seeds):
        """Published picks that were reached, and those of them within one sample."""
        points = [(inline[k], crossline[k], time_ms[k]) for k in seeds]
        error = np.abs(anisoscope.track(survey, seeds=points, event="peak")["time_ms"][cells] - time_ms)
        return np.isfinite(error).sum(), (error <= SAMPLE_MS).sum()

    scores = {}
    for seed in np.flatnonzero((inline == 110) & (crossline % 10 == 0)):
        try:
            scores[seed] = score([seed])
        except anisoscope.InputError:
            print(f"No peak near the published pick at crossline {crossline[seed]:.0f}")
    hundreds = [seed for seed in scores if crossline[seed] % 100 == 0]
    rows = [(f"One, at crossline {crossline[seed]:.0f}", *scores[seed]) for seed in hundreds]
    rows.append(
        (f"One, mean of {len(scores)} runs at every tenth crossline", *np.mean([*scores.values()], axis=0))
    )
    rows.append((f"The {len(hundreds)} above, together", *score(hundreds)))
    print_table(
        f"F3: {len(time_ms)} published picks",
        ["Seeds on inline 110", "Published picks reached (%)", "Of those, within one sample (%)"],
        [
            (name, f"{100 * count / len(time_ms):.0f}", f"{100 * close / count:.0f}")
            for name, count, close in rows
        ],
    )
    count, close = np.array([*scores.values()]).T
    print(
        "\nQuartiles over the single seeds, reached (%):",
        np.percentile(100 * count / len(time_ms), [0, 25, 50, 75, 100]).round(),
    )
    print(
        "Quartiles, within one sample (%):", np.percentile(100 * close / count, [0, 25, 50, 75, 100]).round()
    )


def score_survey(reference, name, options):
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch)
        command = [sys.executable, "-B", reference / "reference/make_survey.py", folder, *options.split()]
        subprocess.run(command, check=True)
        top = np.genfromtxt(folder / "truth.csv", delimiter=",", names=True)["top_ms"].reshape(24, 24)
        survey, rows = anisoscope.open_gathers(folder / "gathers.sgy"), []
        for columns in ((5,), (5, 18)):
            seeds = [(1013, 2001 + column, round(top[12, column])) for column in columns]
            error = anisoscope.track(survey, seeds=seeds, velocity=folder / "velocity.csv")["time_ms"] - top
            sizes = f"{np.nanmean(error):.2f}", f"{np.nanmax(np.abs(error)):.2f}"
            rows.append((name, len(seeds), np.isfinite(error).sum(), *sizes))
        return rows


def print_semblance(reference):
    picks = anisoscope.semblance(reference / "public/prestack/syn_cmp.su").picks
    print_table("syn_cmp.su", ["Time (ms)", "Velocity (m/s)"], np.rint(picks).astype(int))


if __name__ == "__main__":
    shared = Path(os.environ["ANISOSCOPE_REFERENCE"])
    print_f3(shared)
    print_semblance(shared)
    print_table(
        "Modelled reference survey",
        ["Gathers", "Seeds", "Bins of 576", "Mean error (ms)", "Largest error (ms)"],
        [row for name, options in SURVEYS.items() for row in score_survey(shared, name, options)],
    )

"""Print the tables of docs/accuracy.md: ANISOSCOPE_REFERENCE=FOLDER python benchmarks/accuracy.py"""

import os
import runpy
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import anisoscope

ROCKS = ("wet", "gas", "soft")
SURVEYS = {"flattened": "", "no NMO": "--no-nmo", "noise 0.3": "--noise 0.3", "aspect 0.5": "--aspect 0.5"}
STRIKE = {"Strike error, median (°)": "strike_median_deg", "Flipped (%)": "flipped_pct"}
ERROR_BARS = {
    "Within 1σ (%)": "within_1_std_pct",
    "Within 2σ (%)": "within_2_std_pct",
    "Detected (%)": "detected_pct",
    "False alarms (%)": "false_alarm_pct",
}
VVAZ = {**STRIKE, "Anisotropy error (%)": "anisotropy_pct_error_pct", **ERROR_BARS}
AVAZ = {**STRIKE, "B_ani error (%)": "b_ani_error_pct", **ERROR_BARS}
# Title: the analysis, its columns and the surveys shown.
TABLES = {
    "Interval VVAZ": ("vvaz", VVAZ, tuple(SURVEYS)),
    "Interval VVAZ with --long-offsets azimuthal": ("azimuthal", VVAZ, ("flattened",)),
    "AVAZ": ("avaz", AVAZ, tuple(SURVEYS)),
}


def print_table(title, header, rows):
    print(f"\n## {title}\n")
    for cells in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(cells)} |")


def print_grechka(reference):
    result = anisoscope.vvaz(reference / "public/prestack/grechka_cmp.sgy", horizon=552, velocity=2800)
    found = [f"{result['strike'].item():.1f}", *(f"{result[v].item():.0f}" for v in ("v_slow", "v_fast"))]
    rows = [["Published", "150", "2390", "3519"], ["Anisoscope", *found]]
    print_table("Grechka's gather", ["", "Strike (°)", "Slow (m/s)", "Fast (m/s)"], rows)


def score_survey(reference, options):
    """Model one survey, and score each analysis of it against its truth."""
    scorer = runpy.run_path(str(reference / "reference/score.py"))
    with TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        subprocess.run(
            [sys.executable, "-B", reference / "reference/make_survey.py", folder, *options], check=True
        )
        inputs = {"gathers": folder / "gathers.sgy", "velocity": folder / "velocity.csv"}
        interval = {"horizon": folder / "base.txt", "top": folder / "top.txt", **inputs}

        def score(result):
            result.save(folder / "result.csv")
            return scorer["score"](
                scorer["read"](folder / "result.csv"), scorer["read"](folder / "truth.csv")
            )

        return {
            "vvaz": score(anisoscope.vvaz(**interval)),
            "azimuthal": score(anisoscope.vvaz(**interval, long_offsets="azimuthal")),
            "avaz": score(anisoscope.avaz(horizon=folder / "top.txt", **inputs)),
        }


def main():
    if not os.environ.get("ANISOSCOPE_REFERENCE"):
        sys.exit("Set ANISOSCOPE_REFERENCE to the folder that holds public/ and reference/.")
    reference = Path(os.environ["ANISOSCOPE_REFERENCE"])
    print_grechka(reference)
    scores = {
        (survey, rock): score_survey(reference, ["--rock", rock, *options.split()])
        for survey, options in SURVEYS.items()
        for rock in ROCKS
    }
    for title, (analysis, columns, surveys) in TABLES.items():
        rows = [
            [survey, rock, *(_shown(key, scores[survey, rock][analysis][key]) for key in columns.values())]
            for survey in surveys
            for rock in ROCKS
        ]
        print_table(title, ["Survey", "Rock", *columns], rows)


def _shown(key, value):
    return f"{value:.1f}" if key.endswith("_deg") else f"{value:.0f}"


if __name__ == "__main__":
    main()

"""Print the tables of docs/accuracy.md: ANISOSCOPE_REFERENCE=FOLDER python benchmarks/accuracy.py"""

import os
import runpy
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import anisoscope

ROCKS = ("wet", "gas", "soft")
SURVEYS = {"default": "", "no NMO": "--no-nmo", "noise 0.3": "--noise 0.3", "aspect 0.5": "--aspect 0.5"}
SEEDS = {"default": range(1, 6)}
OTHER_SEEDS = range(1, 4)
# Heading: the scorer's name, and the decimals shown.
COLUMNS = {
    "Strike, median (°)": ("strike_median_deg", 1),
    "95th percentile (°)": ("strike_p95_deg", 1),
    "Flipped (%)": ("flipped_pct", 0),
    "Anisotropy (%)": ("anisotropy_pct_error_pct", 0),
    "v_fast (%)": ("v_fast_error_pct", 1),
    "Within 1σ (%)": ("within_1_std_pct", 0),
    "Within 2σ (%)": ("within_2_std_pct", 0),
    "Detected (%)": ("detected_pct", 0),
    "False alarms (%)": ("false_alarm_pct", 0),
}
# Other settings, which are run on the default surveys only.
VARIANTS = {
    "--long-offsets isotropic": {"long_offsets": "isotropic"},
    "--long-offsets azimuthal": {"long_offsets": "azimuthal"},
    "--evidence prior": {"evidence": "prior"},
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


def make_reference(reference, script, folder, options):
    command = [sys.executable, "-B", reference / "reference" / script, folder, *options]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def fractures_in(folder, parameters):
    inputs = {"top": folder / "top.txt", "base": folder / "base.txt", "velocity": folder / "velocity.csv"}
    return anisoscope.fractures(folder / "gathers.sgy", **inputs | parameters)


def score_survey(reference, options, variants):
    """Model one survey, and score `fractures` on it with each of these settings."""
    scorer = runpy.run_path(str(reference / "reference/score.py"))
    with TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        make_reference(reference, "make_survey.py", folder, options)
        scores = {}
        for variant, parameters in variants.items():
            fractures_in(folder, parameters).save(folder / "result.csv")
            scores[variant] = scorer["score"](
                *(scorer["read"](folder / f"{n}.csv") for n in ("result", "truth"))
            )
        return scores


def _spans(scores):
    """The least and the greatest over the seeds."""
    for key, decimals in COLUMNS.values():
        ends = (f"{pick(score[key] for score in scores):.{decimals}f}" for pick in (min, max))
        yield "–".join(dict.fromkeys(ends))


def main():
    if not os.environ.get("ANISOSCOPE_REFERENCE"):
        sys.exit("Set ANISOSCOPE_REFERENCE to the folder that holds public/ and reference/.")
    reference = Path(os.environ["ANISOSCOPE_REFERENCE"])
    print_grechka(reference)
    rows, variant_rows = [], []
    for survey, options in SURVEYS.items():
        variants = {"": {}} | (VARIANTS if survey == "default" else {})
        for rock in ROCKS:
            scores = [
                score_survey(reference, ["--rock", rock, "--seed", str(seed), *options.split()], variants)
                for seed in SEEDS.get(survey, OTHER_SEEDS)
            ]
            rows.append([survey, rock, *_spans([each[""] for each in scores])])
            variant_rows += [
                [f"`{name}`", rock, *_spans([each[name] for each in scores])] for name in variants if name
            ]
    print_table("fractures", ["Survey", "Rock", *COLUMNS], rows)
    print_table("Other settings", ["Option", "Rock", *COLUMNS], sorted(variant_rows, key=lambda row: row[0]))


if __name__ == "__main__":
    main()

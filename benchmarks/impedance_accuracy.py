"""Invert gathers modelled by exact Zoeppritz from the logs of well P-135, with 10% noise.

ANISOSCOPE_REFERENCE=FOLDER python benchmarks/impedance_accuracy.py
"""

import os
import sys
import tempfile
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))
from modelled_elastic import invert_public_well

CASES = {
    "White noise, the defaults": {},
    "White noise, statistical wavelets": {"wavelet": "statistical"},
    "Noise in the wavelet's band": {"coloured": True},
    "The same, with statistical wavelets": {"coloured": True, "wavelet": "statistical"},
    "White noise, and a record cut off at the ends of the logs": {"beyond_ms": 0},
}


def main():
    las = Path(os.environ["ANISOSCOPE_REFERENCE"], "public", "wells", "P-135_out.LAS")
    print("| Case | Tie | P impedance | S impedance | Density |\n| --- | --- | --- | --- | --- |")
    said = []
    for title, keywords in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            inversion, scores = invert_public_well(las, Path(folder), **keywords)
        cells = " | ".join(f"{np.median(each):.3f} ({each.min():.3f})" for each in scores)
        print(f"| {title} | {inversion['correlation'][0]:.3f} | {cells} |")
        said.append(f"{title}: {inversion.notes[-1]}")
    print("", *said, sep="\n")


if __name__ == "__main__":
    main()

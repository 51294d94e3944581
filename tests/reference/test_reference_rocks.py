"""Surveys modelled from exact physics by a separate program, at its default settings and ours."""

import os
import runpy
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import anisoscope

CASES = [f"--rock {rock}{moveout}" for rock in ("wet", "gas", "soft") for moveout in ("", " --no-nmo")]


@pytest.fixture(scope="module")
def scores(reference, tmp_path_factory):
    scorer = runpy.run_path(str(reference / "reference/score.py"))

    def score(case, folder):
        command = [sys.executable, "-B", reference / "reference/make_survey.py", folder, *case.split()]
        subprocess.run(command, check=True, env=os.environ | {"OMP_NUM_THREADS": "1"})
        inputs = {"gathers": folder / "gathers.sgy", "velocity": folder / "velocity.csv"}
        anisoscope.vvaz(horizon=folder / "base.txt", top=folder / "top.txt", **inputs).save(
            folder / "vvaz.csv"
        )
        anisoscope.avaz(horizon=folder / "top.txt", **inputs).save(folder / "avaz.csv")
        tables = {name: scorer["read"](folder / f"{name}.csv") for name in ("vvaz", "avaz", "truth")}
        shutil.rmtree(folder, ignore_errors=True)  # 150 MB
        return {name: scorer["score"](tables[name], tables["truth"]) for name in ("vvaz", "avaz")}

    with ThreadPoolExecutor(2) as pool:
        folders = [tmp_path_factory.mktemp("rock") for _ in CASES]
        return dict(zip(CASES, pool.map(score, CASES, folders), strict=True))


@pytest.mark.parametrize("case", CASES)
def test_interval_vvaz_finds_the_strike_with_no_flipped_bin(scores, case):
    assert scores[case]["vvaz"]["strike_median_deg"] < 3
    assert scores[case]["vvaz"]["flipped_pct"] == 0


@pytest.mark.parametrize("case", CASES[:2])
def test_avaz_finds_the_strike_of_the_wet_rock(scores, case):
    assert scores[case]["avaz"]["strike_median_deg"] < 3
    assert scores[case]["avaz"]["flipped_pct"] == 0

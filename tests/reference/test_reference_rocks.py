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
DEFAULTS = [*CASES[::2], "--rock wet --seed 2", "--rock gas --seed 3"]
HARDER = ["--rock gas --noise 0.3", "--rock wet --aspect 0.5"]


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
        anisoscope.fractures(top=folder / "top.txt", base=folder / "base.txt", **inputs).save(
            folder / "fractures.csv"
        )
        analyses = "vvaz", "avaz", "fractures"
        tables = {name: scorer["read"](folder / f"{name}.csv") for name in (*analyses, "truth")}
        shutil.rmtree(folder, ignore_errors=True)  # 150 MB
        return {name: scorer["score"](tables[name], tables["truth"]) for name in analyses}

    with ThreadPoolExecutor(2) as pool:
        cases = list(dict.fromkeys(CASES + DEFAULTS + HARDER))
        folders = [tmp_path_factory.mktemp("rock") for _ in cases]
        return dict(zip(cases, pool.map(score, cases, folders), strict=True))


@pytest.mark.parametrize("case", CASES)
def test_interval_vvaz_finds_the_strike_with_no_flipped_bin(scores, case):
    assert scores[case]["vvaz"]["strike_median_deg"] < 3
    assert scores[case]["vvaz"]["flipped_pct"] == 0


@pytest.mark.parametrize("case", CASES[:2])
def test_avaz_finds_the_strike_of_the_wet_rock(scores, case):
    assert scores[case]["avaz"]["strike_median_deg"] < 3
    assert scores[case]["avaz"]["flipped_pct"] == 0


@pytest.mark.parametrize("case", dict.fromkeys(CASES + DEFAULTS))
def test_fractures_finds_strike_and_anisotropy(scores, case):
    score = scores[case]["fractures"]
    assert score["flipped_pct"] == 0
    assert score["strike_median_deg"] < 1.5
    assert score["strike_p95_deg"] < 5
    assert score["anisotropy_pct_error_pct"] < 10
    assert score["v_fast_error_pct"] < 1


@pytest.mark.parametrize("case", DEFAULTS + HARDER)
def test_the_error_bars_of_fractures_are_honest(scores, case):
    # Each of these bins has an earth of its own, so the blur by slanting rays that the errors allow for is
    # absent. That they are not too wide either is checked where rays cross the map, in test_reference_field.
    score = scores[case]["fractures"]
    assert score["within_1_std_pct"] >= 55
    assert score["within_2_std_pct"] >= 88
    assert score["detected_pct"] >= 95
    assert score["false_alarm_pct"] <= 10

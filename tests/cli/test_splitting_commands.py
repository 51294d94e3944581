import csv

import pytest

from anisoscope.cli.main import main
from modelled_shear import DEPTHS, vsp_traces, write_recording, write_segy, write_stacks, write_vsp


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return write_vsp(tmp_path_factory.mktemp("shear"), vsp_traces(level=0.01))


def rows_of(out, *words):
    assert main([*map(str, words), "-o", str(out)]) == 0
    with out.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_alford_writes_a_row_for_each_layer_or_level(files, tmp_path):
    rows = rows_of(tmp_path / "out.csv", "alford", *files, "--layers", "600,1100,1600")
    assert [row["top"] for row in rows] == ["0", "600", "1100", "1600"]
    assert (float(rows[2]["strike"]), rows[1]["strike"]) == (pytest.approx(155, abs=1), "")
    assert len(rows_of(tmp_path / "out.csv", "alford", *files)) == len(DEPTHS)


def test_the_other_commands_write_what_they_measure(tmp_path):
    out = tmp_path / "out.csv"
    last = rows_of(out, "alford-horizon", *write_stacks(tmp_path), "--horizon", 305)[-1]
    assert [float(last[name]) for name in ("x", "strike", "delay")] == pytest.approx([1125, 75, 15], abs=1)
    (row,) = rows_of(out, "shear-splitting", write_recording(tmp_path / "one.csv", 25), "--window", "240,370")
    assert [float(row["strike"]), float(row["delay"]), row["time_unit"]] == pytest.approx(
        [70, 12, "ms"], abs=1
    )
    few = write_vsp(tmp_path, vsp_traces(depths=DEPTHS[14:17], level=0.005), DEPTHS[14:17])
    assert float(rows_of(out, "vsp-splitting", *few[:2])[-1]["delay"]) == pytest.approx(12.5, abs=1)


def test_a_missing_doubled_or_short_component_is_named_and_nothing_is_written(files, tmp_path, capsys):
    short = write_segy(
        tmp_path / "short_ee.sgy", vsp_traces(depths=DEPTHS[:5])[:, 3], {41: -DEPTHS[:5], 69: 1}
    )
    for last, cause in (
        ([], "a component is missing"),
        (files[:1], "two components"),
        ([short], "same levels"),
    ):
        assert main(["alford", *map(str, files[:3] + last), "-o", str(tmp_path / "out.csv")]) != 0
        assert cause in capsys.readouterr().err
    assert not (tmp_path / "out.csv").exists()

"""VSPs whose files, wiring or wells are not as the methods take them: right, withheld or refused."""

import numpy as np
import pytest
import segyio

import anisoscope
from anisoscope import InputError
from anisoscope.cli.main import main
from anisoscope.errors import Undecided
from modelled import axial_difference
from modelled_shear import NAMES, vsp_traces, write_segy, write_stacks, write_vsp
from modelled_vsp import TIMES, ricker, write_traces

DEPTHS = np.arange(200, 1001, 25.0)
LAYERS, STRIKES = ((600, 1200, 2.5, 20.0), (1000, 1500, 3.0, 125.0)), [20, 125]
TRACES = vsp_traces(LAYERS, DEPTHS, level=0.01)


def named(folder, names, texts=None, traces=TRACES, headers=None):
    """In the order that a shell gives."""
    for k, name in enumerate(names.split()):
        (path := folder / f"{name}.sgy").parent.mkdir(exist_ok=True)
        write_segy(path, traces[:, k], {41: -DEPTHS, 69: 1} | (headers or {}))
        if texts:
            with segyio.open(path, "r+", ignore_geometry=True) as file:
                file.text[0] = segyio.create_text_header({1: "SOURCE X: BYTES 73-76", 2: texts[k]})
    return sorted(folder.rglob("*.sgy"))


def assert_right(files, **keywords):
    log = anisoscope.alford(files, layers=[600], **keywords)
    assert axial_difference(log["strike"], np.array(STRIKES)).max() < 2


def cards(form, words=("N", "E")):
    return [form.format(s=source, r=receiver) for source in words for receiver in words]


@pytest.mark.parametrize(
    ("names", "texts"),
    [
        ("nn ne en ee", None),
        ("NE_field_NN_final NE_field_NE_final NE_field_EN_final NE_field_EE_final", None),
        ("well11NN well11NE well11EN well11EE", None),
        ("SnRn SnRe SeRn SeRe", None),
        ("RnSn ReSn RnSe ReSe", None),
        ("src-north_rec-north src-north_rec-east src-east_rec-north src-east_rec-east", None),
        ("nn/vsp ne/vsp en/vsp ee/vsp", None),
        ("d c b a", cards("SOURCE {s} RECEIVER {r}")),
        ("yy yx xy xx", cards("Receiver: {r}, source: {s}", ("north", "east"))),
        ("11 21 12 22", cards("{s} SOURCE, {r} RECEIVER", ("NORTH", "EAST"))),
        ("b a d c", cards("COMPONENT {s}{r}")),
        ("run_11 run_12 run_13 run_14", None),
    ],
)
def test_files_are_told_apart_by_what_they_say(tmp_path, names, texts):
    assert_right(named(tmp_path, names, texts))


@pytest.mark.parametrize(
    ("names", "texts", "answer"),
    [
        ("xx xy yx yy", None, "X is north, Y is east"),
        ("w_SyRy w_SyRx w_SxRy w_SxRx", None, "Y is north, X is east"),
        ("v22 v21 v12 v11", None, "2 is north, 1 is east"),
        ("nn en ne ee", cards("SOURCE {s} RECEIVER {r}"), "As the text headers say"),
        ("nn ne en last", None, "They are en,ee,ne,nn"),
    ],
)
def test_files_that_leave_a_doubt_are_refused_until_it_is_settled(tmp_path, names, texts, answer):
    files = named(tmp_path, names, texts)
    with pytest.raises(Undecided, match="--components") as raised:
        anisoscope.alford(files)
    assert_right(files, components=raised.value.answers[answer])


def test_a_list_of_components_that_the_files_rule_out_is_refused(tmp_path, capsys):
    files, out = map(str, named(tmp_path, "nn ne en ee")), str(tmp_path / "out.csv")
    assert main(["alford", *files, "--components", "nn,ne,en,ee", "-o", out]) != 0
    assert "ee.sgy is EE" in capsys.readouterr().err


def test_stacks_are_told_apart_and_a_reversed_one_is_asked_about(tmp_path):
    files = sorted(write_stacks(tmp_path))
    assert anisoscope.alford_horizon(files, horizon=305)["strike"][4, 2] == pytest.approx(30, abs=3)
    for path in files[:2]:
        with segyio.open(path, "r+", ignore_geometry=True) as file:
            file.trace = -file.trace.raw[:]
    with pytest.raises(Undecided, match="--reversed"):
        anisoscope.alford_horizon(files, horizon=305)
    maps = anisoscope.alford_horizon(files, horizon=305, reversed="source")
    assert maps["strike"][4, 2] == pytest.approx(30, abs=3)


@pytest.mark.parametrize("names", ["nn ne", "shear_north shear_east", "S_N S_E"])
def test_one_source_is_right_in_its_first_layer_and_withheld_below(tmp_path, names):
    log = anisoscope.vsp_splitting(named(tmp_path, names))
    sure = log["significant"] > 0
    assert sure.sum() > 8
    assert (axial_difference(log["strike"], 20) < np.maximum(3 * log["strike_std"], 5))[sure].all()
    assert not sure[DEPTHS > 700].any()


@pytest.mark.parametrize("names", ["w_z w_h1 w_h2", "vertical north east", "VSP.Z VSP.N VSP.E"])
def test_three_components_are_told_apart(tmp_path, names):
    vsp = anisoscope.open_vsp(named(tmp_path, names))
    assert [path.stem for path in vsp.paths] == names.split()
    assert vsp.components == ("z", "h1", "h2")


@pytest.mark.parametrize(
    ("signs", "which", "rows"),
    [
        ((1, 1, -1, -1), "source", slice(None)),
        ((-1, -1, 1, 1), "source", slice(None)),
        ((1, -1, 1, -1), "receiver", slice(None)),
        ((-1, 1, -1, 1), "receiver", slice(None)),
        ((1, -1, 1, -1), "receiver", slice(15, None)),
        ((1, -1, 1, -1), "receiver", slice(None, None, 2)),
    ],
)
def test_a_reversal_is_refused_until_it_is_named(tmp_path, signs, which, rows):
    traces = TRACES.copy()
    traces[rows] *= np.array(signs)[:, None]
    files = write_vsp(tmp_path, traces, DEPTHS)
    with pytest.raises(Undecided, match="--reversed source or --reversed receiver"):
        anisoscope.alford(files, layers=[600])
    assert_right(files, reversed=which)


def test_a_few_reversed_levels_are_left_out_and_a_reversal_that_is_not_there_is_refused(tmp_path):
    with pytest.raises(InputError, match="no lone source is reversed"):
        anisoscope.alford(write_vsp(tmp_path, TRACES, DEPTHS), reversed="source")
    traces = TRACES.copy()
    traces[[0, 9, 20], 1::2] *= -1
    assert_right(files := write_vsp(tmp_path, traces, DEPTHS))
    assert [k for k, why in enumerate(anisoscope.alford(files)["reason"]) if "reversed" in why] == [0, 9, 20]


@pytest.mark.parametrize("percent", [0, 2])
def test_a_reversal_is_found_in_noise_and_not_invented(tmp_path, percent):
    traces = vsp_traces([(1000, 1400, percent, 70)], DEPTHS, level=0.1)
    assert anisoscope.alford(write_vsp(tmp_path, traces, DEPTHS), layers=[])["significant"] == [percent > 0]
    with pytest.raises(Undecided, match="--reversed"):
        anisoscope.alford(write_vsp(tmp_path, traces * np.array([1, 1, -1, -1])[:, None], DEPTHS))


def test_a_tool_that_was_never_oriented_gives_nothing_significant(tmp_path):
    spins = np.random.default_rng(0).uniform(0, 360, len(DEPTHS))
    files = write_vsp(tmp_path, vsp_traces(LAYERS, DEPTHS, level=0.01, tool=spins), DEPTHS)
    with pytest.raises(Undecided, match="--orient"):
        anisoscope.alford(files)
    assert not anisoscope.vsp_splitting(files[:2])["significant"].any()
    for tool in 15 + 0 * DEPTHS, DEPTHS / 10:
        files = write_vsp(tmp_path, vsp_traces(LAYERS, DEPTHS, level=0.01, tool=tool), DEPTHS)
        assert not anisoscope.alford(files, layers=[600])["significant"].any()
        assert not anisoscope.alford(files)["significant"].any()


@pytest.mark.parametrize(
    ("headers", "cause"),
    [
        ({81: 1000 + np.maximum(DEPTHS - 800, 0) / 2, 85: 1000}, "well leans"),
        ({37: 100}, "ray from the source"),
    ],
)
def test_levels_off_the_vertical_give_no_splitting(tmp_path, headers, cause):
    log = anisoscope.alford(named(tmp_path, " ".join(NAMES), headers=headers))
    off = DEPTHS > 800 if 81 in headers else DEPTHS < 370
    assert all(cause in reason for reason in log["reason"][off])
    assert (log["significant"][off].any(), log["significant"][~off].any()) == (False, True)


def test_a_deviated_well_gives_true_offsets_and_no_wrong_velocity(tmp_path):
    east = 0.04 * DEPTHS + 0.6 * np.maximum(DEPTHS - 700, 0)
    samples = np.array([ricker(each) for each in np.hypot(DEPTHS, 400 - east) / 3])
    headers = {41: -DEPTHS, 71: -10, 73: 14000, 77: 5000, 81: 10000 + 10 * east, 85: 5000}
    path = write_traces(tmp_path / "z.sgy", samples, headers)
    np.testing.assert_allclose(anisoscope.vsp("first-breaks", path)["offset"], 400 - east, atol=0.1)
    table = anisoscope.vsp("time-depth", path)
    assert 500 < table["depth"].max() <= 700
    np.testing.assert_allclose(table["v_interval"], 3000, rtol=0.005)


def test_sources_far_above_the_wellhead_are_asked_about(tmp_path):
    path = write_traces(tmp_path / "z.sgy", np.ones((3, len(TIMES))), {41: [-100, -200, -300], 45: 800})
    with pytest.raises(Undecided, match="--wellhead-elevation"):
        anisoscope.open_vsp(path)
    assert anisoscope.open_vsp(path, wellhead_elevation=800).depth.tolist() == [900, 1000, 1100]
    vsp = anisoscope.open_vsp(path, wellhead_elevation=800, headers={"depth": "41:int32:-1"})
    assert (vsp.depth.tolist(), vsp.source_elevation.any()) == ([100, 200, 300], False)


@pytest.mark.parametrize(
    ("card", "north", "east"),
    [("X IS NORTHING, Y IS EASTING", 300, 400), ("X = NORTH", 300, 400), ("X IS EASTING", 400, 300)],
)
def test_a_source_is_placed_as_the_text_header_says(tmp_path, card, north, east):
    headers = {41: [-500, -600], 73: 5300, 77: 7400, 81: 5000, 85: 7000}
    path = write_traces(tmp_path / "z.sgy", np.ones((2, 50)), headers)
    with segyio.open(path, "r+", ignore_geometry=True) as file:
        file.text[0] = segyio.tools.create_text_header({1: card})
    vsp = anisoscope.open_vsp(path)
    assert (vsp.north[0], vsp.east[0]) == (north, east)

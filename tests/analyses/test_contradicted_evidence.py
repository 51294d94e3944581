"""A rock prior or a well settles a strike only while nothing in the data speaks against it."""

import numpy as np
import pytest
import segyio

import anisoscope
from modelled import (
    FIRST_CROSSLINE,
    FIRST_INLINE,
    Model,
    axial_difference,
    model_traces,
    standard_headers,
    write_segy,
    write_survey,
)

NO_VVAZ = {"trimmed": "yes"}


def fractures(survey, **changes):
    inputs = {"gathers": survey.gathers, "top": survey.top, "base": survey.base, "velocity": survey.velocity}
    return anisoscope.fractures(**inputs | changes)


def cautions(result):
    return " ".join(each for each in result.notes if each.startswith("Caution: "))


def reversed_copy(survey, path, code=0, card=""):
    write_segy(path, -survey.traces.samples, standard_headers(survey.model, survey.traces))
    with segyio.open(path, "r+", ignore_geometry=True) as file:
        file.bin[segyio.BinField.ImpulseSignalPolarity] = code
        file.text[0] = segyio.tools.create_text_header({1: card})
    return path


def moved(horizon, path, ms):
    np.savetxt(
        path, np.loadtxt(horizon) + np.array([0, 0, 0, 0, ms]), "%.2f", header="inline crossline x y time_ms"
    )
    return path


@pytest.mark.parametrize("given", [{}, {"polarity": "peak"}, {"polarity": "peak", **NO_VVAZ}])
def test_the_prior_settles_where_the_polarity_is_given_or_moveout_bears_it_out(small_survey, given):
    result = fractures(small_survey, evidence="prior", **given)
    assert axial_difference(result["strike"], small_survey.strike).max() < 3
    assert (result["evidence"] == 3).all()
    assert not result["disagree"].any()
    assert "prior" not in cautions(result)


def test_a_polarity_that_moveout_contradicts_settles_nothing(small_survey):
    result = fractures(small_survey, evidence="prior", polarity="trough")
    assert result["disagree"].all()
    assert not result["settled"].any()
    assert (result["reliability"] < 2).all()
    assert axial_difference(result["strike"], small_survey.strike).max() < 3
    assert "VVAZ contradicts the rock prior" in cautions(result)


@pytest.mark.parametrize(
    ("code", "card", "is_plain"),
    [
        (2, "", False),
        (0, "", False),
        (1, "", False),
        (0, "POLARITY: INCREASE IN IMPEDANCE IS A TROUGH", True),
    ],
)
def test_reversed_polarity_gives_the_right_strike_or_none_settled(
    small_survey, tmp_path, code, card, is_plain
):
    gathers = reversed_copy(small_survey, tmp_path / "reversed.sgy", code, card)
    result = fractures(small_survey, gathers=gathers, evidence="prior")
    assert result["settled"].all()
    assert axial_difference(result["strike"], small_survey.strike).max() < 3
    alone = fractures(small_survey, gathers=gathers, evidence="prior", **NO_VVAZ)
    assert (alone["settled"] == is_plain).all()
    assert ("--polarity" in cautions(alone)) != is_plain
    if is_plain:
        assert axial_difference(alone["strike"], small_survey.strike).max() < 3


def test_a_positive_b_ani_settles_nothing_in_a_file_that_states_reversed_polarity(small_survey, tmp_path):
    gathers = reversed_copy(small_survey, tmp_path / "reversed.sgy", code=2)
    positive, negative = (
        anisoscope.avaz(gathers, horizon=small_survey.top, velocity=small_survey.velocity, b_ani_sign=each)
        for each in ("positive", "negative")
    )
    assert not positive["settled"].any()
    assert negative["settled"].all()
    assert axial_difference(negative["strike"], small_survey.strike).max() < 3


@pytest.mark.parametrize("late_ms", [20, 23, -21])
def test_a_top_on_a_side_lobe_is_not_settled_by_its_sign(small_survey, tmp_path, late_ms):
    top = moved(small_survey.top, tmp_path / "late.txt", late_ms)
    result = fractures(small_survey, top=top, evidence="prior", polarity="peak")
    assert (result["evidence"] == 1).all()
    assert axial_difference(result["strike"], small_survey.strike).max() < 5
    assert "side lobe" in cautions(result)
    assert not fractures(small_survey, top=top, evidence="prior", polarity="peak", **NO_VVAZ)["settled"].any()
    alone = anisoscope.avaz(
        small_survey.gathers, horizon=top, velocity=small_survey.velocity, b_ani_sign="positive"
    )
    assert not alone["settled"].any()


@pytest.fixture(scope="module", params=[(35, 110), (170, 60)])
def two_blocks(request, tmp_path_factory):
    """The strike turns by more than 45° between the first six inlines and the last six."""
    survey = write_survey(tmp_path_factory.mktemp("blocks"), inlines=12, strike=request.param[0])
    traces, other = survey.traces, model_traces(Model(inlines=12, strike=request.param[1]))
    samples = np.where(traces.row[:, None] < 6, traces.samples, other.samples)
    write_segy(survey.gathers, samples, standard_headers(survey.model, traces))
    return survey, np.repeat(request.param, 6)[:, None]


@pytest.mark.parametrize("block", [0, -1])
def test_a_well_with_no_place_flips_no_part_of_a_map_whose_strike_turns(two_blocks, block):
    survey, strikes = two_blocks
    well = {"evidence": "well", "well_strike": strikes[block, 0], "supergather": 1}
    result = fractures(survey, **well)
    assert axial_difference(result["strike"], strikes).max() < 10
    assert "--well-inline" in cautions(result)
    assert not fractures(survey, **well, **NO_VVAZ)["settled"].any()
    place = {"well_inline": FIRST_INLINE + (10 if block else 1), "well_crossline": FIRST_CROSSLINE + 4}
    placed = fractures(survey, **well, **place, **NO_VVAZ)
    assert placed["settled"].mean() > 0.9
    assert axial_difference(placed["strike"], strikes).max() < 10


def test_a_known_strike_settles_no_part_of_a_map_whose_strike_turns(two_blocks):
    survey, strikes = two_blocks
    inputs = {"horizon": survey.top, "velocity": survey.velocity, "supergather": 1}
    assert not anisoscope.avaz_cracks(survey.gathers, **inputs, known_strike=strikes[0, 0])["settled"].any()


@pytest.mark.parametrize("place", [{}, {"well_inline": 103, "well_crossline": 204}])
def test_a_well_that_moveout_contradicts_settles_nothing(small_survey, place):
    result = fractures(small_survey, evidence="well", well_strike=small_survey.strike + 90, **place)
    assert result["disagree"].all()
    assert not result["settled"].any()
    assert "VVAZ contradicts the well" in cautions(result)

"""Score a map of fractures against the truth of a modelled survey. Both are columns by name."""

import csv

import numpy as np

INNER_MARGIN = 3


def read_columns(path):
    """Whatever is not a number is NaN."""
    with path.open(newline="", encoding="utf-8-sig") as file:
        names, *rows = (row for row in csv.reader(file) if not row[0].startswith("#"))
    return {name: np.array(list(map(_number, cells))) for name, *cells in zip(names, *rows, strict=True)}


def _number(cell):
    try:
        return float(cell)
    except ValueError:
        return np.nan


def _in_order_of(truth, result):
    """A bin that the result lacks is NaN."""
    rows = {lines: row for row, lines in enumerate(zip(result["inline"], result["crossline"], strict=True))}
    order = [rows.get(lines, -1) for lines in zip(truth["inline"], truth["crossline"], strict=True)]
    return {name: np.append(values, np.nan)[order] for name, values in result.items()}


def _percent(flags, among):
    return 100 * flags[among].mean() if among.any() else np.nan


def score(result, truth):
    """Degrees, per cent and a correlation; NaN where there are no bins to judge by.

    Bins within two of an edge (of the survey, the fault or the unfractured zone) count only in the figure
    for edges. A null strike is wrong by 90°. A bin is wrong if it is off by more than both 10° and three
    standard deviations, or has no fractures. It misleads if it is wrong, yet significant and settled.
    """
    found = _in_order_of(truth, result)
    inner, fractured = truth["margin"] >= INNER_MARGIN, truth["intensity"] > 0
    judged = inner & fractured
    error = np.nan_to_num(np.abs((found["strike"] - truth["strike"] + 90) % 180 - 90), nan=90)
    significant = found["significant"] == 1
    wrong = ~fractured | (error > np.maximum(10, 3 * found["strike_std"]))
    misleading = wrong & significant & (found.get("settled", 1) == 1)
    scores = {
        "detected": _percent(significant, judged),
        "misleading": _percent(misleading, inner),
        "misleading_at_edges": _percent(misleading, fractured & ~inner),
        "inside_2_std": _percent(error <= 2 * found["strike_std"], judged),
        "false_alarms": _percent(significant, inner & ~fractured),
    }
    if judged.any():
        size, true_size = np.nan_to_num(found["anisotropy_pct"]), truth["anisotropy_pct"]
        scores["strike"] = np.median(error[judged])
        scores["anisotropy"] = 100 * np.median(np.abs(size[judged] / true_size[judged] - 1))
        varies = min(np.ptp(size[inner]), np.ptp(true_size[inner])) > 0
        scores["correlation"] = np.corrcoef(size[inner], true_size[inner])[0, 1] if varies else np.nan
    if "reliability" in found:
        grade = np.nan_to_num(found["reliability"])
        for level, name in enumerate(("unusable", "doubtful", "good")):
            scores[name] = _percent(grade == level, inner)
        # To say reliably that there are no fractures is right.
        scores["wrong_yet_good"] = _percent((grade == 2) & wrong & (fractured | significant), inner)
    return scores

import numpy as np

from anisoscope.signal.robust import inlier_weight, median_where


def test_the_median_matches_sorting_with_ties_nulls_and_unweighted_values():
    random = np.random.default_rng(1)
    for count in range(200):
        values = random.choice([*range(8), np.nan], count % 25)
        weights = random.choice([0, 0.1, 1], len(values))
        kept = np.sort(values[(weights > 0) & np.isfinite(values)])
        np.testing.assert_equal(median_where(values, weights), kept[len(kept) // 2] if len(kept) else np.nan)


def test_weight_is_whole_to_three_deviations_and_gone_at_six():
    assert [inlier_weight(d) for d in (0.0, -3.0, 6.0, -60.0, np.nan)] == [1, 1, 0, 0, 0]
    assert (np.diff([inlier_weight(d) for d in np.linspace(3, 6, 20)]) < 0).all()

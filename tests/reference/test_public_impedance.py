import pytest

from modelled_elastic import invert_public_well


@pytest.mark.parametrize("options", [{}, {"wavelet": "statistical", "coloured": True}], ids=["usual", "hard"])
def test_impedances_follow_real_logs_in_every_bin(reference, tmp_path, options):
    inversion, scores = invert_public_well(reference / "public/wells/P-135_out.LAS", tmp_path, **options)
    assert scores[:2].min() > 0.9
    assert "density is little more than a rescaled P impedance" in inversion.notes[-1]

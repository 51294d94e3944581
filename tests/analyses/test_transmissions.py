import numpy as np
import pytest
import segyio

import anisoscope
from anisoscope.cli.main import main
from modelled_laboratory import NINE, PHENOLIC, frequency, group_speeds, unit_vectors, write_rows

TIMES = np.arange(900.0)
ENDS = "source_x,source_y,source_z,receiver_x,receiver_y,receiver_z"


def berlage(onsets):
    """Unlike the product's modelled pulse, it starts gently."""
    t = (TIMES - onsets[:, None]).clip(0) / 20
    return t * np.exp(-3 * t) * np.sin(2 * np.pi * t)


def write_gather(path, samples, receivers, depth):
    spec = segyio.spec()
    spec.format, spec.samples, spec.tracecount = 5, TIMES, len(samples)
    with segyio.create(path, spec) as file:
        for k, (x, y) in enumerate(np.rint(10 * receivers).astype(int)):
            file.header[k] = {81: x, 85: y, 71: -10, 49: depth, 115: len(TIMES), 117: 1000}
            file.trace[k] = samples[k].astype(np.float32)
    return path


def test_p_and_sh_onsets_are_picked_on_nine_noisy_components(tmp_path):
    angles = np.radians(np.arange(0, 360, 15))
    receivers, random = 600 * np.column_stack([np.cos(angles), np.sin(angles)]), np.random.default_rng(0)
    along = np.column_stack([receivers, np.full(24, -450)]) / 750
    across = np.column_stack([-np.sin(angles), np.cos(angles), 0 * angles])
    p, sh = 230 + 20 * np.cos(2 * angles), 480 + 9 * np.sin(angles)
    waves = (along, berlage(p)), (np.cross(along, across), 3 * berlage(sh - 50)), (across, -3 * berlage(sh))
    paths = []
    for i, j in np.ndindex(3, 3):
        samples = (
            sum((g[:, i] * g[:, j])[:, None] * wave for g, wave in waves) * (np.arange(24) != 7)[:, None]
        )
        samples[:, :4] += 0.5  # crosstalk
        samples += random.normal(0, 0.002, samples.shape)
        paths.append(write_gather(tmp_path / f"circle_v{i + 1}{j + 1}.sgy", samples, receivers, 450))
    picks = anisoscope.first_arrivals(paths)
    assert np.flatnonzero(picks["reason"]).tolist() == [7]
    late = np.delete([picks["time_ms"] - p, picks["sh_time_ms"] - sh], 7, axis=1)
    assert 0 < late.min() < late.max() < 1.5  # of a period of 20 ms
    assert late.std() < 0.15


def test_edge_to_edge_paths_recover_an_isotropic_velocity_at_either_scale(tmp_path):
    offsets = np.arange(0.0, 90, 5)
    times = np.hypot((offsets - 13).clip(0), 45) / 2.745 + 0.4
    small = write_rows(tmp_path / "lab.csv", np.column_stack([offsets, times]), "Offset (mm),Time (µs)")
    large = write_rows(tmp_path / "field.csv", 5 * np.column_stack([offsets, times]), "offset,time")
    for path in small, large:
        found = anisoscope.group_velocities(path, diameter=13, thickness=45, delay=0.4, scale=5000)
        assert found["velocity_m_s"] == pytest.approx(2745)
        assert found["polar_deg"] == pytest.approx(np.degrees(np.arctan((offsets - 13).clip(0) / 45)))
    assert anisoscope.group_velocities(small, thickness=45, delay=0.4)["velocity_m_s"].max() > 3000


def test_wide_transducers_need_the_edge_to_edge_correction(tmp_path):
    offsets, random = np.arange(0.0, 901, 100), np.random.default_rng(0)
    faces = 65 * np.sqrt(random.random((2, 500))) * np.exp(2j * np.pi * random.random((2, 500)))
    samples = np.array([berlage(np.hypot(abs(x + faces[0] - faces[1]), 450) / 3.5).mean(0) for x in offsets])
    path = write_gather(tmp_path / "wide.sgy", samples, np.outer(offsets, [1, 0]), 450)

    def worst(diameter):
        return np.abs(anisoscope.group_velocities(path, diameter=diameter)["velocity_m_s"] / 3500 - 1).max()

    assert worst(0) > 0.1
    assert worst(13) < 0.035
    assert worst(10) < 0.02  # the very edges send too little to be picked


def test_a_table_is_split_into_gathers_however_their_names_are_typed(tmp_path):
    (tmp_path / "p.csv").write_text(
        "gather,offset,time\nTop,300,100\nTOP,600,200\nb,700,200\nTotal,1600,500\n"
    )
    found = anisoscope.group_velocities(tmp_path / "p.csv")
    assert (found["gather"].tolist(), found["velocity_m_s"].tolist()) == (
        ["Top", "Top", "b"],
        [3000, 3000, 3500],
    )


def test_the_direct_arrival_gives_the_water_velocity_and_the_true_first_offset(tmp_path):
    nominal = np.arange(100.0, 900, 20)
    samples = berlage((nominal + 17) / 1.485)
    path = write_gather(tmp_path / "water.sgy", samples, np.outer(nominal, [0.6, 0.8]), 0)
    touching = write_gather(tmp_path / "touching.sgy", berlage(np.array([50.3])), np.zeros((1, 2)), 0)
    late_ms = anisoscope.first_arrivals(touching)["time_ms"][0] - 50.3
    found = anisoscope.direct_arrival(path, delay=late_ms / 10)
    assert found["velocity_m_s"] == pytest.approx(1485, abs=0.5)
    assert (found["first_offset_m"], found["nominal_offset_m"]) == (pytest.approx(117, abs=0.5), 100)


@pytest.mark.parametrize(("along", "across"), [(0, 2), (1, 2), (0, 1)])
def test_tau_p_gives_phase_velocities_whatever_the_delay(tmp_path, along, across):
    paths = []
    for distance in 400, 500:
        rays = np.outer(np.arange(-200, 1001, 50), np.eye(3)[along]) + distance * np.eye(3)[across]
        times = np.linalg.norm(rays, axis=1) / group_speeds(PHENOLIC, rays) + 6
        paths.append(
            write_rows(tmp_path / f"{distance}.csv", np.column_stack([0 * rays, rays, times]), f"{ENDS},time")
        )
    found = anisoscope.phase_velocities(paths)
    normals = unit_vectors(found["polar_deg"], found["azimuth_deg"])
    assert found["velocity_m_s"] == pytest.approx(1000 * frequency(PHENOLIC, normals), rel=0.001)
    assert np.abs(normals[:, along]).max() > 0.8
    with pytest.raises(anisoscope.InputError, match="two straight, parallel lines"):
        anisoscope.phase_velocities(paths[0])


def test_the_modelled_gathers_go_through_a_table_of_picks_to_their_own_stiffness(tmp_path):
    *rock, water = map(str, anisoscope.model_transmissions(tmp_path))
    picks, group = tmp_path / "picks.csv", tmp_path / "group.csv"
    assert main(["first-arrivals", *rock, "-o", str(picks)]) == 0
    assert main(["group-velocities", str(picks), "--diameter", "1.33", "-o", str(group)]) == 0
    found = anisoscope.stiffness(group)
    assert {name: float(found[name]) for name in NINE} == pytest.approx(PHENOLIC, rel=0.01)
    phase = anisoscope.phase_velocities(picks, diameter=1.33)
    exact = 1000 * frequency(PHENOLIC, unit_vectors(phase["polar_deg"], phase["azimuth_deg"]))
    assert phase["velocity_m_s"] == pytest.approx(exact, rel=0.005)
    turned = anisoscope.stiffness(anisoscope.group_velocities(picks, diameter=1.33, x1_angle=90))
    assert (turned["a11"], turned["a44"]) == pytest.approx((found["a22"], found["a55"]), rel=1e-4)
    with pytest.raises(anisoscope.InputError, match="in line with the source"):
        anisoscope.direct_arrival(f"{picks}#modelled_line0")
    (tmp_path / "modelled_water_zz.sgy").rename(water.replace("water_zz", "line45_xx"))
    with pytest.raises(anisoscope.InputError, match="not at the positions"):
        anisoscope.first_arrivals(sorted(tmp_path.glob("*line45*")))


def test_times_through_a_sample_need_its_thickness(tmp_path):
    offsets, path = np.arange(5.0, 100, 5), tmp_path / "picks.csv"
    for thickness in 40, 0:
        rows = np.column_stack([offsets, np.hypot(offsets, thickness) / 3])
        np.savetxt(path, rows, "%.3f", ",", header="offset_mm,time_us", comments="")
        if thickness:
            with pytest.raises(anisoscope.InputError, match="--thickness"):
                anisoscope.group_velocities(path)
        found = anisoscope.group_velocities(path, thickness=thickness or None)
        np.testing.assert_allclose(found["velocity_m_s"], 3000, rtol=1e-3)

import numpy as np
import pytest

from anisoscope.methods.inversion.angles import AngleGathers
from anisoscope.methods.inversion.fatti import fatti_weights
from anisoscope.methods.inversion.solver import Problem, Solver
from modelled_elastic import zoeppritz_rpp

ANGLES, SAMPLES, BINS = np.array([4.0, 18, 33]), 50, 35
BASIS = np.array([[0.08, 0, 0], [0.1, 0.06, 0], [0.02, 0, 0.02]])


def test_fattis_error_shrinks_as_the_square_of_the_contrast():
    def error(size):
        upper = np.array([3000, 1500, 2.3])
        lower = upper * np.exp(size * np.array([1, 1.7, -0.6]))
        steps = np.log(lower / upper) + np.array([1, 1, 0]) * np.log(lower[2] / upper[2])
        g = upper[1] * lower[1] / (upper[0] * lower[0])
        linear = steps @ fatti_weights(np.sin(np.radians(ANGLES)) ** 2, g)
        return np.abs(linear - zoeppritz_rpp(*upper, *lower, ANGLES).real).max()

    assert error(0.02) / error(0.01) == pytest.approx(4, rel=0.1)


def dense_answer(problem, data, sines, start):
    """The same least squares, with every matrix written out."""
    g, tangents = np.exp((start[1] - start[0])[1:] + (start[1] - start[0])[:-1]), sines / (1 - sines)
    difference, half, blocks = np.diff(np.eye(SAMPLES), axis=0), problem.wavelets.shape[1] // 2, []
    for taps, s, t in zip(problem.taps, sines[:, :-1], tangents[:, :-1], strict=True):
        convolution = np.array([np.convolve(spike, taps)[half:][:SAMPLES] for spike in np.eye(SAMPLES - 1)]).T
        weights = (1 + t) / 2, -4 * g * s, 2 * g * s - t / 2
        blocks.append([convolution @ (each[:, None] * difference) for each in weights])
    live, basis = data.ravel() != 0, np.kron(problem.basis, np.eye(SAMPLES))
    forward = np.block(blocks)[live]
    misfit, scaled = (data / problem.noise[:, None]).ravel()[live] - forward @ start.ravel(), forward @ basis
    change = basis @ np.linalg.solve(scaled.T @ scaled + np.eye(basis.shape[1]), scaled.T @ misfit)
    return start + change.reshape(3, -1)


@pytest.mark.parametrize("unknowns", [1, 3])
def test_each_bin_gets_the_least_squares_answer_for_its_own_mutes_angles_and_model(unknowns):
    rng, lags = np.random.default_rng(0), np.arange(-8, 9)
    wavelets = np.exp(-((lags / 3) ** 2)) * np.cos(0.8 * lags + rng.normal(size=(3, 1)))
    problem = Problem(wavelets, np.array([0.004, 0.005, 0.008]), BASIS[:, :unknowns], 0)
    data = rng.normal(0, 0.05, (BINS, 3, SAMPLES)).astype(np.float32)
    data[1, 2], data[2, 1:, :30], data[3] = 0, 0, 0
    sines = (np.sin(np.radians(ANGLES[:, None] + rng.normal(size=data.shape))) ** 2).astype(np.float32)
    start = np.log([7000, 3500, 2.3])[:, None] + np.cumsum(rng.normal(0, 0.01, data.shape), axis=2)
    solver = Solver.like(problem, AngleGathers(data, sines), start)
    found = solver.solve(AngleGathers(data, sines), start)
    assert found.converged.all()
    for k in (0, 1, 2, 3, BINS - 1):
        np.testing.assert_allclose(
            found.values[k], dense_answer(problem, data[k], sines[k], start[k]), atol=3e-3
        )
    alone = solver.solve(AngleGathers(data[2:3], sines[2:3]), start[2:3])
    np.testing.assert_array_equal(alone.values[0], found.values[2])

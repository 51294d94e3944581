"""Simultaneous inversion of modelled angle gathers beside PyLops, which is given the very same equations."""

import sys
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from pylops.avo.prestack import PrestackInversion, PrestackLinearModelling
from scipy.linalg import solve
from scipy.ndimage import gaussian_filter1d
from timing import best_seconds, print_header, print_race, print_race_header, print_row, require, spelled

from anisoscope.jobs.chunks import even_chunks
from anisoscope.jobs.job import Job, worker_count
from anisoscope.methods.inversion.angles import AngleGathers
from anisoscope.methods.inversion.solver import Problem, Solver

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "tests"))
from modelled_elastic import PEAK_HZ, random_earth

ANGLES = np.arange(0.0, 36, 5)
SCATTER = 0.05  # of each logarithm, with no trends, since PyLops has one damping for all three
CASES = (20_000, 125, 4.0), (20_000, 250, 4.0)  # bins, samples and their interval
CHECKED, TOLERANCE = 64, 0.01


class Case:
    """Every bin has the same Vs / Vp and no mute, since PyLops has one operator for them all."""

    def __init__(self, bins, samples, interval):
        earth, times = random_earth(thickness=2000.0), 800 + interval * np.arange(samples)
        clean, random = earth.gather(ANGLES, times).astype(np.float32), np.random.default_rng(0)
        noise = np.float32(0.1 * clean.std())
        data = clean + noise * random.standard_normal((bins, *clean.shape), np.float32)
        sines = np.repeat(np.sin(np.radians(ANGLES, dtype=np.float32))[:, None] ** 2, samples, axis=1)
        self.gathers = AngleGathers(data, np.tile(sines, (bins, 1, 1)))
        smooth = gaussian_filter1d(earth.logarithms(times), 20 / interval)
        self.start = np.tile(smooth.astype(np.float32), (bins, 1, 1))
        squared = (np.pi * PEAK_HZ * np.arange(-60, 60.1, interval) / 1000) ** 2
        wavelets = np.tile((1 - 2 * squared) * np.exp(-squared), (len(ANGLES), 1))
        self.problem = Problem(wavelets, np.full(len(ANGLES), noise), SCATTER * np.eye(3), 0)
        # The same, in the units and the order in memory that suit PyLops.
        ratios = smooth[1] - smooth[0]
        self.vs_vp = np.exp((ratios + np.r_[ratios[1:], ratios[-1]]) / 2)
        self.scaled = np.ascontiguousarray((data / noise).transpose(1, 2, 0)).swapaxes(0, 1)
        self.unknowns = smooth - smooth.mean(axis=1, keepdims=True)
        self.m0 = np.repeat(self.unknowns.astype(np.float32)[..., None], bins, axis=2).swapaxes(0, 1)

    def ours(self):
        def part(bins):
            return AngleGathers(*(each[bins] for each in self.gathers)), self.start[bins]

        solver = Solver.like(self.problem, *part(slice(CHECKED)))
        chunks = even_chunks(len(self.start), 512)
        first, *_ = Job().map("", lambda bins: solver.solve(*part(bins)).values, chunks)
        return first[:CHECKED]

    def keywords(self, kind):
        shared = {"linearization": "fatti", "kind": "forward", "vsvp": self.vs_vp.astype(kind)}
        return {"wav": self.problem.taps[0, :-1].astype(kind), "theta": ANGLES.astype(kind), **shared}

    def changes(self, unknowns):
        """From PyLops' array by time, unknown and bin."""
        return unknowns[..., :CHECKED].T - self.unknowns

    def explicit(self, driver):
        options = {"explicit": True, "epsI": SCATTER**-2, "lapack_driver": driver, "check_finite": False}
        return PrestackInversion(self.scaled, m0=self.m0, **self.keywords(np.float32), **options)

    def iterative(self, iterations):
        data, m0 = (np.ascontiguousarray(each[..., :CHECKED]) for each in (self.scaled, self.m0))
        return PrestackInversion(
            data, m0=m0, **self.keywords(np.float32), damp=1 / SCATTER, iter_lim=iterations
        )

    def by_hand(self, kind, bins=None):
        """Only the matrix is PyLops'. Its inverse is formed once, and applied to all bins in one product."""
        samples = len(self.vs_vp)
        matrix = PrestackLinearModelling(nt0=samples, explicit=True, **self.keywords(kind)).A
        assert matrix.dtype == kind
        inverse = solve(
            matrix.T @ matrix + np.eye(3 * samples, dtype=kind) / SCATTER**2, matrix.T, assume_a="pos"
        )
        start = self.unknowns.ravel().astype(kind)
        found = inverse @ self.scaled.swapaxes(0, 1).reshape(len(matrix), -1)[:, :bins]
        found += (start - inverse @ (matrix @ start))[:, None]
        return found.reshape(3, samples, -1).swapaxes(0, 1)

    def vary(self):
        """Keep a tenth of the bins, each with a Vs / Vp and a mute of its own."""
        random, bins, samples = np.random.default_rng(1), len(self.start) // 10, len(self.vs_vp)
        self.start, self.gathers = self.start[:bins], AngleGathers(*(each[:bins] for each in self.gathers))
        self.start[:, 1] += random.normal(0, 0.05, (bins, 1))
        mutes = random.uniform(0.2, 0.3, (bins, 1, 1)) * samples * ANGLES[:, None] / ANGLES[-1]
        self.gathers.samples[np.arange(samples) < mutes] = 0


def race(case):
    """Returns the row of the other ways."""
    exact, (bins, _, samples) = case.changes(case.by_hand(np.float64, CHECKED)), case.start.shape

    def error(changes):
        return np.linalg.norm(changes - exact) / np.linalg.norm(exact)

    seconds, found = best_seconds(case.ours, 5)
    rivals = {driver: best_seconds(partial(case.explicit, driver), 2) for driver in ("gelsd", "gelsy")}
    errors = {driver: error(case.changes(result)) for driver, (_, result) in rivals.items()}
    best = min(rivals, key=lambda driver: (errors[driver] > TOLERANCE, rivals[driver][0]))
    own, work = error(found - case.start[:CHECKED]), f"{bins:,} bins of {samples} samples"
    agreement = require(max(own, errors[best]) < TOLERANCE, f"errors of {own:.1g} and {errors[best]:.1g}")
    print_race(work, seconds, f"PyLops, explicit, {best}", rivals[best][0], 3, agreement)

    for iterations in (100, 150, 200, 400, 800):
        lsqr, result = best_seconds(partial(case.iterative, iterations), 1)
        if reached := error(case.changes(result)) < TOLERANCE:
            break
    require(reached, "LSQR does not converge")
    by_hand = best_seconds(partial(case.by_hand, np.float32), 2)[0]
    case.vary()
    return work, spelled(lsqr * bins / CHECKED), spelled(by_hand), spelled(10 * best_seconds(case.ours, 1)[0])


if __name__ == "__main__":
    warnings.simplefilter("ignore", FutureWarning)
    print_race_header(f"Inversion of {len(ANGLES)} angles in memory, on {worker_count()} of the cores")
    rows = [race(Case(*each)) for each in CASES]
    others = "PyLops, LSQR (scaled from fewer bins)", "PyLops' matrix, inverted once by SciPy"
    print_header("Other ways", "Work", *others, "Ours, with each bin's own mute and Vs / Vp (scaled)")
    for row in rows:
        print_row(*row)

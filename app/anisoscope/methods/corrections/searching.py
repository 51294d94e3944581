"""Find which causes a region has, and solve for them."""

import os
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from anisoscope.methods.corrections.causes import Artefact, Screen, Smooth
from anisoscope.methods.corrections.design import Means
from anisoscope.methods.corrections.inference import Field, Posterior, Problem
from anisoscope.methods.corrections.model import Model
from anisoscope.methods.corrections.nodes import Nodes
from anisoscope.methods.corrections.region import Region
from anisoscope.methods.corrections.setting import CELLS_IN_OFFSET
from anisoscope.methods.corrections.stations import at_traces, improve_stations, station_spread
from anisoscope.survey.causes import Cause

# The ground has long waves too, even where too few fit into the survey to be seen.
_LONG_WAVES = 0.75
_LEAST_SHARING = 1.5
_CLEAR_EVIDENCE = 15.0
_LEAST_SCREEN_MS, _LEAST_STATIC_MS, _LEAST_DIP = 0.1, 0.3, 0.002
_STRONG_SCREEN_MS = 0.5
_DEPTH_STEP = 0.1
_OTHER_DEPTHS = 0.05, 0.45, 0.8
_DEEPEST = 0.95  # of the time to the top
_COARSE, _AT_SURFACE = 3.0, float(os.environ.get("AS", 1.0))  # node spacings, in cells
LOG = None


@dataclass(frozen=True)
class Wishes:
    """Whether each cause is to be solved for; with None, the data decide."""

    patches: bool | None = None
    patch_depth: float | None = None
    statics: bool | None = None
    dip: bool | None = None
    topography: bool | None = None
    gains: bool | None = None
    trimmed: bool | None = None


class Search:
    def __init__(self, region: Region, wishes: Wishes, shared: float, report: Callable[[float], None]) -> None:
        """`shared` is by how much noise that neighbouring bins share raises the variance of a wide mean."""
        self._shared, self._report, self._rounds = shared, report, 0
        self.region, self._wishes, self._cell = region, wishes, region.longest / CELLS_IN_OFFSET
        self._noise, self.static_spread, self.depth_spread = 1.0, 0.0, 0.0
        surface = region.surface
        self._ends = (
            None if surface.stations is None or wishes.statics is False else surface.stations[region.places]
        )
        self._statics = np.zeros(0 if surface.positions is None else len(surface.positions))
        self.model = Model(self._smooth_terms())

    def run(self) -> None:
        free = self._wishes.patch_depth is None
        self._measure()
        self._adopt(self.model, 3)
        self._seek_screen()
        self._measure()
        if self.static_spread:
            # What looked like patches may have been the statics.
            self._adopt(Model(self._smooth_terms(), (self._surface_screen(),)), 2)
            self._seek_screen()
            if self.buried and free:
                self._seek_depth(0)
            self._measure()
        self._adopt(self._with_artefacts(), 2)
        if self.buried:
            if free:
                self._seek_depth(0)
                self._seek_second_screen()
            self._measure()
            self._adopt(self.model, 3)
        if self.model.screens:
            self._measure(last=True)
        self._adopt(self.model, 1)
        self.log()

    def _with_artefacts(self) -> Model:
        region, terms = self.region, self.model.smooth
        if len(region.horizons) > 1:
            region.expect_tuning(self.model)
            terms += (Smooth(Artefact.TUNING, Field.numbers(0.2, 4)),)
            if self.buried and self._size_of(self.model) > _STRONG_SCREEN_MS:
                region.expect_response(self.model)
                terms += (Smooth(Artefact.RESPONSE, Field.numbers(0.1, 6, least=0.02)),)
        return Model(terms, self.model.screens)

    def with_long_waves(self) -> tuple[Posterior, Problem]:
        """The answer if the patches have more in their long waves than the data ask for. It sets the errors."""
        if not self.buried:
            return self.posterior, self.problem
        fields = [replace(each.field, tail=_LONG_WAVES * (each.cause is Cause.PATCHES)) for each in self.model.terms]
        problem = self.problem.with_fields(fields)
        return problem.solve(self._noise, 3), problem

    def log(self):
        if os.environ.get("L"): print([np.sqrt(s.field.variances).round(2) for s in self.buried], {k.name: (v.mean(1)*100).round(1).tolist() for k,v in self.model.factors(self.region.centres).items() if k is not Cause.OVERBURDEN})

    @property
    def buried(self) -> list[Screen]:
        return [each for each in self.model.screens if each.cause is Cause.PATCHES]

    def _smooth_terms(self) -> tuple[Smooth, ...]:
        region, wishes = self.region, self._wishes
        nodes = Nodes.covering(region.half, 0, _COARSE * self._cell)

        def varying(cause: Cause) -> Smooth:
            sizes = np.full(2, 0.002**2)
            return Smooth(cause, Field(nodes.shape, nodes.blobs(0.8, 3), sizes, sizes / 100, 2), nodes)

        terms = [Smooth(Cause.OVERBURDEN, Field.numbers(0.1, 8))]
        if len(region.horizons) > 1:
            terms.append(varying(Cause.OVERBURDEN))
            for cause in (Cause.CAP, Cause.FLOOR):
                terms += [Smooth(cause, Field.numbers(0.005, 2, least=0.002)), varying(cause)]
        setting = region.setting
        steepest = max(
            np.max(np.abs(each[region.bins]) ** 2 / setting.moveouts[0].lower[region.bins])
            for each in setting.dips
        )
        migrated = False if self.static_spread else region.surface.migrated
        dipping = wishes.dip if wishes.dip is not None else None if migrated is None else not migrated
        if dipping is not False and steepest > _LEAST_DIP:
            # The dip follows from the velocity where the beds pinch out, which is known only roughly.
            mean, spread = (1.0, 0.25) if dipping else (0.5, 0.5)
            terms.append(Smooth(Cause.DIP, Field.numbers(spread, 1), mean=mean))
        if region.surface.heights is not None and wishes.topography is not False:
            terms.append(Smooth(Cause.TOPOGRAPHY, Field.numbers(2.0, 2)))
        return tuple(terms)

    def _screen(self, time_ms: float, like: Screen | None = None) -> Screen:
        picks, region = self.region.horizons[0], self.region
        middle = picks.survey.live.numbers[region.bins[np.abs(region.positions).argmin()]]
        speed = float(picks.velocity.at(picks.survey.grid, middle).rms(time_ms)) / 1000
        if like:
            return replace(like, time_ms=time_ms, speed=speed)
        nodes = Nodes.covering(region.half, region.longest / 2, self._cell)
        bands = nodes.bands()
        sizes = np.full(len(bands), 0.1)
        return Screen(Cause.PATCHES, Field(nodes.shape, bands, sizes, sizes / 1e4), nodes, time_ms, speed)

    def _surface_screen(self) -> Screen:
        """The smooth part of the statics, which has to be solved for together with the other causes."""
        nodes = Nodes.covering(self.region.half, self.region.longest / 2, _AT_SURFACE * self._cell)
        each = self.static_spread**2 * np.prod(nodes.shape) / np.count_nonzero(self._statics)
        shapes, sizes = nodes.blobs(0.1, 1.5, 5), np.array([each, each / 10, each / 10])
        return Screen(
            Cause.STATICS, Field(nodes.shape, shapes, sizes, sizes * (0.3, 0.01, 0.01)), nodes, 0.0, 1.0
        )

    def _measure(self, last: bool = False) -> None:
        region = self.region
        self._report(self._rounds / 5)
        self._rounds += 1
        region.compare(self.model)
        region.weigh()
        if self._ends is not None and self.model.own is not None:
            self._solve_statics(last)
        if Artefact.RESPONSE in self.model.causes:
            region.expect_response(self.model)
        self._means, self._expected = region.means(self.model), self._expected_of(self.model)
        if LOG:
            LOG(
                "noise",
                region.noise.scales.round(1).tolist(),
                round(region.noise.jitter**0.5, 2),
                self.static_spread,
            )

    def _solve_statics(self, last: bool) -> None:
        region, ends = self.region, self._ends
        assert ends is not None
        assert region.surface.positions is not None
        shared, total = region.shared_residuals()
        weights = total / (1 + np.float32(region.noise.jitter) * total)
        if not self.static_spread:
            spread = station_spread(ends, shared, weights)
            self.static_spread = (
                spread if spread > _LEAST_STATIC_MS else _LEAST_STATIC_MS * bool(self._wishes.statics)
            )
        if not self.static_spread:
            return
        totals = improve_stations(ends, shared, weights, 1.3 * self.static_spread, self._statics)
        region.set_statics(at_traces(ends, self._statics))
        region.weigh()
        if not last:
            nodes, places = self._surface_screen().nodes, region.located(region.surface.positions)
            for _ in range(3):
                self._statics -= (totals > 0) * nodes.smoothed(self._statics, 1.0 * (totals > 0), places)
            region.set_statics(at_traces(ends, self._statics))

    @staticmethod
    def _expected_of(model: Model) -> float:
        return sum(term.mean for term in model.smooth)

    @property
    def _sharing(self) -> float:
        """The part of that which the scatter of the groups' own means does not show."""
        return max(self._shared / self._noise, _LEAST_SHARING)

    def _solved(self, model: Model, rounds: int) -> tuple[Model, Posterior, Problem]:
        problem = Problem(self.region.design.normal(model, self._means), model.fields, self._sharing)
        posterior = problem.solve(self._noise, rounds)
        if LOG:
            LOG(
                " solve",
                model.size,
                [round(s.depth) for s in model.screens],
                round(posterior.evidence, 1),
                round(posterior.noise, 2),
            )
        return model.solved(posterior), posterior, problem

    def _adopt(self, model: Model, rounds: int) -> None:
        if (change := self._expected_of(model) - self._expected) != 0:
            self._means = replace(
                self._means, delays=self._means.delays - change * self.region.design.of_dip()
            )
            self._expected += change
        self._keep(*self._solved(model, rounds))

    def _keep(self, model: Model, posterior: Posterior, problem: Problem) -> None:
        self.model, self.posterior, self.problem = (
            self.region.design.with_own(model, self._means),
            posterior,
            problem,
        )
        self._noise = posterior.noise

    @property
    def means(self) -> Means:
        return self._means

    @property
    def _top_ms(self) -> float:
        return float(np.median(self.region.setting.moveouts[0].t0[self.region.bins]))

    def _seek_screen(self) -> None:
        wishes, time_ms = self._wishes, 0.3 * self._top_ms
        if wishes.patches is False:
            return
        for _ in range(5 if wishes.patch_depth is not None else 0):
            time_ms = 2 * (wishes.patch_depth or 0) / self._screen(time_ms).speed
        tried = self._solved(Model(self.model.smooth, (self._screen(time_ms), *self.model.screens)), 3)
        without = self._solved(Model(tried[0].smooth, tried[0].screens[1:]), 2)[1].evidence
        size = self._size_of(tried[0])
        if wishes.patches or (
            tried[1].evidence > without + _CLEAR_EVIDENCE and size > _LEAST_SCREEN_MS
        ):
            self._keep(*tried)

    def _size_of(self, model: Model) -> float:
        """Of its first screen, in ms. A plane does not count, since the horizon takes all of that."""
        screen, values = next(model.screen_values())
        places = self.region.centres
        plane, delays = np.column_stack([places.real, places.imag, np.ones(len(places))]), screen.nodes.values(values, places)
        return float(np.std(delays - plane @ np.linalg.lstsq(plane, delays)[0]))

    def _seek_second_screen(self) -> None:
        """Each depth is tried on what the screens so far leave, which is quicker than solving for them too."""
        design, model, first = self.region.design, self.model, self.buried[0]
        left = design.predicted(model.only(lambda term: isinstance(term, Screen)))
        means, tried = replace(self._means, delays=self._means.delays - left), {}
        weaker = replace(first, field=replace(first.field, variances=first.field.variances / 30))
        for share in (None, *(each for each in _OTHER_DEPTHS if abs(each - first.time_ms / self._top_ms) > 0.1)):
            trial = Model(model.smooth, () if share is None else (self._screen(share * self._top_ms, weaker),))
            tried[share] = Problem(design.normal(trial, means), trial.fields, self._sharing).solve(self._noise, 1).evidence
        best = max(tried, key=tried.__getitem__)
        if LOG:
            LOG("second", {k: round(v - tried[None]) for k, v in tried.items()})
        if best is None or tried[best] < tried[None] + _CLEAR_EVIDENCE:
            return
        self._adopt(Model(model.smooth, (self._screen(best * self._top_ms, weaker), *model.screens)), 3)
        for number in (1, 0):
            self._seek_depth(number)

    def _seek_depth(self, number: int) -> None:
        """Of one of the screens, by steps and then a parabola."""
        screens = list(self.model.screens)

        def at(share: float) -> tuple[Model, Posterior, Problem]:
            screens[number] = self._screen(share * self._top_ms, screens[number])
            return self._solved(Model(self.model.smooth, tuple(screens)), 0)

        best = screens[number].time_ms / self._top_ms
        found = {best: self._solved(self.model, 0)[1].evidence}
        for step in (-_DEPTH_STEP, _DEPTH_STEP):
            while (share := float(np.clip(best + step, 0, _DEEPEST))) != best and all(
                abs(share - each) > 1e-6 for each in found
            ):
                found[share] = at(share)[1].evidence
                if found[share] <= found[best]:
                    break
                best = share
        shares, doubt = sorted(found, key=lambda share: abs(share - best))[:3], _DEPTH_STEP
        if len(shares) == 3:
            bend, slope, _ = np.polyfit(np.subtract(shares, best), [found[each] for each in shares], 2)
            if bend < 0:
                best = float(np.clip(best - slope / (2 * bend), min(shares), max(shares)))
                doubt = min(float(np.sqrt(-1 / (2 * bend))), 0.3)
        self.depth_spread = max(self.depth_spread, doubt)
        self._keep(*at(best))

"""Give each sector file its own azimuth, in whatever order a shell has listed the files."""

from dataclasses import replace

import numpy as np

from anisoscope.arrays import Floats
from anisoscope.errors import Undecided
from anisoscope.formats.segy.files import SegyFiles
from anisoscope.formats.segy.geometry import GeometryPlan
from anisoscope.formats.segy.sector_labels import Labels, labels_of_names, labels_of_texts, listed

_ANSWERS = {"As the files say": "files", "As I listed them": "given"}


def with_sectors_of_the_files(plan: GeometryPlan, files: SegyFiles) -> GeometryPlan:
    """Where nothing else gives azimuths."""
    labels = _all_labels(files)
    if not labels or not labels[0].sure:
        return plan
    if _contradict(labels):
        cause = f"{_both(labels)}. Give the right ones, in the order of the files, with --sector-azimuths"
        answers = {f"As the {each.source} say": str(each) for each in labels}
        raise Undecided(files.paths[0], cause, "sector_azimuths", answers)
    return _using(plan, files, labels[0].numbers, labels[0])


def with_sectors_in_order(plan: GeometryPlan, files: SegyFiles) -> GeometryPlan:
    """For azimuths that were given."""
    given, order = np.array(plan.options.sector_azimuths), plan.options.sector_order
    labels = _all_labels(files)
    if order == "given" or not labels:
        return plan
    best, is_contradicted = labels[0], _contradict(labels)
    if any(each.are_azimuths and _agree(given, each) for each in labels[: 1 + is_contradicted]):
        return plan
    ranks = np.argsort(np.argsort(best.numbers, kind="stable"))
    matched = _matched(given, best) if best.are_azimuths else None
    if order == "files":
        own = matched if matched is not None else best.numbers if best.sure else given[ranks]
        return _using(plan, files, own, best)
    # A list that runs one way was written for the sectors, and not for the order of the files.
    if matched is not None and _runs_one_way(given) and not is_contradicted:
        return _using(plan, files, matched, best)
    if not best.sure and matched is None:
        if (np.diff(ranks) > 0).all() or _runs_one_way(given[np.argsort(ranks)]):
            return plan
        names = [str(path).lower() for path in files.paths]
        is_alphabetical = any(names == sorted(names, key=key) for key in (str, _letters_and_digits))
        if is_alphabetical and _runs_one_way(given):
            return _using(plan, files, given[ranks], best)
    said = _both(labels) if is_contradicted else f"the {best.source} of the files say {best}"
    cause = (
        f"{said}, but their azimuths were given as {listed(given)}. To go by the {best.source}, give "
        "--sector-order files; to keep the list as it is, --sector-order given"
    )
    raise Undecided(files.paths[0], cause, "sector_order", _ANSWERS)


def are_those_of_the_files(plan: GeometryPlan, files: SegyFiles) -> bool:
    given = np.array(plan.options.sector_azimuths)
    return any(each.are_azimuths and _agree(given, each) for each in _all_labels(files))


def _letters_and_digits(name: str) -> str:
    """Most locales sort by these alone."""
    return "".join(filter(str.isalnum, name))


def _all_labels(files: SegyFiles) -> list[Labels]:
    """The most telling first."""
    found = labels_of_texts([file.layout.text for file in files.files]), labels_of_names(files.paths)
    return sorted(filter(None, found), key=lambda each: (not each.sure, not each.are_azimuths))


def _contradict(labels: list[Labels]) -> bool:
    return len(labels) > 1 and labels[1].sure and not _agree(labels[1].numbers, labels[0])


def _both(labels: list[Labels]) -> str:
    first, second = labels
    return (
        f"the {first.source} of the files put their azimuths at {first}, and the {second.source} at {second}"
    )


def _apart(first: Floats, second: Floats, turn: float = 180) -> Floats:
    return np.asarray(np.abs((first - second + turn / 2) % turn - turn / 2))


def _agree(azimuths: Floats, labels: Labels) -> bool:
    """A label may be of a sector's edge, but then all are."""
    shifts = (azimuths - labels.numbers + 90) % 180 - 90
    return bool(np.abs(shifts).max() <= labels.step / 2 + 0.51 and np.ptp(shifts) <= labels.step / 2)


def _matched(given: Floats, labels: Labels) -> Floats | None:
    """The given azimuths in the order of the files, if there is one for each label."""
    in_turn = np.sort(given)[np.argsort(np.argsort(labels.numbers, kind="stable"))]
    nearest = given[_apart(labels.numbers[:, None], given).argmin(axis=1)]
    fitting = (each for each in (in_turn, nearest) if _agree(each, labels) and set(each) == set(given))
    return next(fitting, None)


def _runs_one_way(azimuths: Floats) -> bool:
    return bool((np.diff(azimuths) >= 0).all() or (np.diff(azimuths) <= 0).all())


def _using(plan: GeometryPlan, files: SegyFiles, azimuths: Floats, labels: Labels) -> GeometryPlan:
    each = ", ".join(f"{path.name} {azimuth:g}°" for path, azimuth in zip(files.paths, azimuths, strict=True))
    plan = replace(plan, options=replace(plan.options, sector_azimuths=tuple(azimuths.tolist())))
    return plan.noting(f"By their {labels.source}, the middles of the files' sectors are: {each}.")

"""Find how a word is stored, where the user has named only its byte."""

from collections.abc import Callable

from anisoscope.arrays import Floats
from anisoscope.errors import InputError
from anisoscope.formats.segy.geometry import GeometryPlan
from anisoscope.formats.segy.header_sample import HeaderSample


def type_is_given(plan: GeometryPlan, name: str) -> bool:
    return ":" in str(plan.options.headers.get(name, ""))


def with_type_found(
    plan: GeometryPlan, sample: HeaderSample, name: str, is_plausible: Callable[[Floats], object]
) -> GeometryPlan:
    """An integer word whose bits are those of floats is read as the kind that gives plausible values."""
    word = plan.words[name]
    if type_is_given(plan, name):
        return plan
    fitting = [each for each in sample.readings(word) if each != word and is_plausible(sample[each])]
    if len(fitting) > 1:
        both = " or ".join(f"--header {name}={each} ({sample.range_of(each)})" for each in fitting)
        raise InputError(sample.files.paths[0], f"the {name} word holds floats of either kind. Choose {both}")
    if not fitting:
        return plan
    kind = fitting[0].type.upper()
    return plan.using(**{name: fitting[0]}).noting(
        f"The {name} word is read as an {kind} float, by its bits."
    )

"""Every kind of step, and one step with its settings, written as in "band-pass:high_cut=80"."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from anisoscope.analyses.conditioning.binning_steps import BINNING_STEPS
from anisoscope.analyses.conditioning.declaration import StepKind
from anisoscope.analyses.conditioning.multiple_steps import DEMULTIPLE
from anisoscope.analyses.conditioning.noise_steps import NOISE_STEPS
from anisoscope.analyses.conditioning.station_steps import STATION_STEPS
from anisoscope.analyses.conditioning.trace_steps import TRACE_STEPS
from anisoscope.analyses.parameters import Settings, Value
from anisoscope.analyses.true_amplitudes.step import TRUE_AMPLITUDES
from anisoscope.errors import InputError

STEPS = {
    kind.name: kind
    for kind in (*TRACE_STEPS, TRUE_AMPLITUDES, *NOISE_STEPS, DEMULTIPLE, *STATION_STEPS, *BINNING_STEPS)
}


@dataclass(frozen=True)
class Step:
    kind: StepKind
    settings: Settings

    @classmethod
    def of(cls, name: str, values: Mapping[str, object]) -> "Step":
        if name not in STEPS:
            raise InputError(f"step {name}", f"is not known; the steps are {', '.join(STEPS)}")
        kind, known = STEPS[name], STEPS[name].settings.parameters()
        for unknown in values.keys() - known.keys():
            raise InputError(
                f"step {name}", f"has no {unknown}; it has {', '.join(known) or 'no parameters'}"
            )
        try:
            return cls(kind, kind.settings.from_values(values))
        except InputError as error:
            raise InputError(f"step {name}", f"{error.source} {error.cause}") from None

    @classmethod
    def parse(cls, text: str) -> "Step":
        name, _, given = text.partition(":")
        values: dict[str, Value] = {}
        for key, is_given, value in (each.partition("=") for each in given.split(",") if each.strip()):
            if not is_given:
                raise InputError(f"step {text}", "write it as NAME or NAME:PARAMETER=VALUE,PARAMETER=VALUE")
            values[key.strip().replace("-", "_")] = _number_or_word(value.strip())
        return cls.of(name.strip(), values)

    def __str__(self) -> str:
        """With every value that is set, so that a change of default changes no saved flow."""
        values = self.settings.values().items()
        given = (f"{name}={value}".removesuffix(".0") for name, value in values if value is not None)
        return f"{self.kind.name}:{','.join(given)}".removesuffix(":")


def parse_steps(texts: Iterable[str]) -> tuple[Step, ...]:
    return tuple(map(Step.parse, texts))


def _number_or_word(text: str) -> Value:
    try:
        return float(text)
    except ValueError:
        return text

"""What a self-test found, and how it is kept among a result's notes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum

_MARK = "Self-test"


class Verdict(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    NOT_MADE = "could not be made"


@dataclass(frozen=True)
class Check:
    """`verdict` is "passed", "failed" or "could not be made". `figures` holds the numbers of `text`."""

    name: str
    verdict: Verdict
    text: str
    figures: dict[str, float] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"{_MARK} of {self.name}: {self.verdict}. {self.text}"


@dataclass(frozen=True)
class SelfTest:
    """Three checks of a result on its own gathers, made on the part of the survey that `area` names."""

    area: str
    planted: Check
    halves: Check
    overburden: Check

    @property
    def checks(self) -> tuple[Check, ...]:
        return self.planted, self.halves, self.overburden

    @property
    def failed(self) -> bool:
        """Whether any check failed."""
        return any(each.verdict is Verdict.FAILED for each in self.checks)

    def __str__(self) -> str:
        return "\n".join((f"{_MARK} on {self.area}.", *map(str, self.checks)))


Notes = tuple[str, ...]


def with_self_test(assumptions: Notes, cautions: Notes, test: SelfTest) -> tuple[Notes, Notes]:
    """In place of any earlier one."""
    failed = " and of ".join(each.name for each in test.checks if each.verdict is Verdict.FAILED)
    caution = f"{_MARK} failed, in the check of {failed}. Read its figures before using this map."
    return (
        (*str(test).splitlines(), *parted(assumptions)[1]),
        (caution,) * test.failed + parted(cautions)[1],
    )


def parted(notes: Sequence[str]) -> tuple[Notes, Notes]:
    """Those that a self-test wrote, and the rest."""
    own = tuple(
        each for each in notes if each.startswith(tuple(f"{_MARK} {w}" for w in ("on ", "of ", "failed")))
    )
    return own, tuple(each for each in notes if each not in own)


def verdict_in(note: str) -> Verdict | None:
    return next((each for each in Verdict if f": {each}. " in note), None)

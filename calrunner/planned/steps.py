"""The steps of a run: its points and its checks."""

import math
from dataclasses import dataclass, fields
from typing import Literal

from calrunner.definitions.names import DUT, full_label
from calrunner.planned.setup import Setup
from calrunner.planned.signals import Signal
from calrunner.planned.stages import PlannedStage
from calrunner.planned.terms import SETTING, Interval, PlannedCapability, Term
from calrunner.uncertainty.budget import Coverage
from calrunner.uncertainty.decision import Rule

# What a point's limits are limits of: a meter's reading, a source's output, or the error itself.
Bounded = Literal["reading", "output", "error"]


@dataclass(frozen=True)
class ErrorLimits:
    """With their signs. None where there is none."""

    lower: float | None
    upper: float | None
    source: str


def same_limits(first: ErrorLimits | None, second: ErrorLimits | None) -> bool:
    """But for the last bits, and whatever their sources."""
    if not first or not second:
        return first == second
    for one, other in ((first.lower, second.lower), (first.upper, second.upper)):
        if one != other and (one is None or other is None or not math.isclose(one, other)):
            return False
    return True


@dataclass(frozen=True)
class Assignment:
    """What was asked for: a point's signal and method, and which unit takes each role.

    `method` is a place among the plan's. `section` is the title before its label, if any. `range`
    is the unit's, where it is named or is under test. A carrier is on the `input_range`. `limits`
    are the point's own.
    """

    label: str
    method: int
    signal: Signal
    cast: dict[str, str]
    section: str = ""
    range: float | None = None
    input_range: str = ""
    limits: tuple[float, float] | None = None
    wait: float = 0.0
    id: str = ""

    @property
    def nominal(self) -> float:
        return self.signal.level

    @property
    def full_label(self) -> str:
        return full_label(self.section, self.label)


@dataclass(frozen=True, kw_only=True)
class PlannedPoint(Assignment):
    """`units` is by line of the model. `indicated` names the unit's own value, as in a Term.

    `capabilities` is None with no CMC.
    `doubts` stand before the evaluation's own warnings, and `cautions` after them.
    """

    stages: tuple[PlannedStage, ...]
    ranges: dict[str, str]
    terms: tuple[Term, ...]
    units: dict[str, str]
    indicated: str | None = None
    tolerance: ErrorLimits | None = None
    capabilities: tuple[PlannedCapability, ...] | None = None
    intervals: tuple[Interval, ...] = ()
    doubts: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    unchecked: tuple[str, ...] = ()
    seconds: float = 0.0

    @property
    def own_setup(self) -> Setup:
        """That of the unit under test or, in a method with none, of the source."""
        stage = self.stages[0]
        return stage.setups.get(DUT, stage.source).setup

    @property
    def bounded(self) -> Bounded:
        if self.indicated == SETTING:
            return "output"
        return "reading" if self.indicated else "error"

    @property
    def expected(self) -> float:
        """The unit's value if it had no error: the nominal one, but for a coil's turns."""
        return self.own_setup.value if self.own_setup.turns != 1 else self.nominal

    @property
    def assignment(self) -> Assignment:
        return Assignment(**{key.name: getattr(self, key.name) for key in fields(Assignment)})


@dataclass(frozen=True)
class PlannedCheck:
    """A question, which comes `before` the point with that place, and after so many `instructions`.

    `index` is what the journal calls it, and `number` the place of its section. A check with a
    signal has one stage.
    """

    id: str
    text: str
    number: int
    index: int = 0
    before: int = 0
    say: str = ""
    instructions: int = 0
    stages: tuple[PlannedStage, ...] = ()

    @property
    def full_label(self) -> str:
        return self.text


PlannedStep = PlannedPoint | PlannedCheck


@dataclass(frozen=True)
class NotCovered:
    """A step that is listed and is not done."""

    label: str
    reason: str

    def __str__(self) -> str:
        return f"{self.label} ({self.reason})"


@dataclass(frozen=True)
class PlannedMethod:
    """What the points of one section and wiring share: how they are read, evaluated and judged.

    `number` is the place of its section in the procedure, after so many `instructions`. With
    `decides_far_failures`, a result outside its limits by more than U is conclusive, whatever U.
    """

    name: str
    readings: int
    discard: int
    model: tuple[str, ...]
    measurand: str
    coverage: Coverage
    also: tuple[str, ...] = ()
    correlations: tuple[tuple[str, str, float], ...] = ()
    simultaneous: tuple[tuple[str, ...], ...] = ()
    reduction: tuple[tuple[str, ...], ...] = ()
    relative: bool = False
    rule: Rule = "simple"
    guard_band: float = 1.0
    in_tolerance: float = 0.95
    say: str = ""
    is_typed_once: bool = False
    number: int = 0
    instructions: int = 0
    wiring: str = ""
    decides_far_failures: bool = True

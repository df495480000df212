"""The steps of a run: its points and its checks."""

from dataclasses import dataclass, fields

from calrunner.planned.stages import DUT, PlannedStage
from calrunner.planned.terms import Interval, PlannedCapability, Term
from calrunner.uncertainty.budget import Coverage
from calrunner.uncertainty.decision import Rule


@dataclass(frozen=True)
class ErrorLimits:
    """The limits of the error, with their signs. None where there is none."""

    lower: float | None
    upper: float | None
    source: str


@dataclass(frozen=True)
class Assignment:
    """What was asked for: a point's step, its level, and which unit takes each role.

    `section` is empty in a procedure with none. `range` is the unit's, where it is named or there
    are sections. `amplitude` carries a frequency, on the `input_range`. `limits` are its own.
    """

    label: str
    step: int
    nominal: float
    frequency: float
    cast: dict[str, str]
    section: str = ""
    range: float | None = None
    amplitude: float = 0.0
    input_range: str = ""
    limits: tuple[float, float] | None = None
    wait: float = 0.0

    @property
    def full_label(self) -> str:
        return f"{self.section}, {self.label}" if self.section else self.label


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
    def expected(self) -> float:
        """The unit's value if it had no error: the nominal one, but for a coil's turns."""
        unit = self.stages[0].setups.get(DUT)
        return unit.setup.value if unit and unit.setup.turns != 1 else self.nominal

    @property
    def assignment(self) -> Assignment:
        return Assignment(**{each.name: getattr(self, each.name) for each in fields(Assignment)})


@dataclass(frozen=True)
class PlannedCheck:
    """A question, which comes `before` the point with that place, and after so many `instructions`.

    `number` is the place of its section. Release 1.0.0 stored none, and stored each instruction
    as a check with no text.
    """

    text: str
    before: int
    section: str = ""
    say: str = ""
    signal: PlannedStage | None = None
    number: int | None = None
    instructions: int = 0


@dataclass(frozen=True)
class PlannedMethod:
    """What the points of one step share: how they are read, evaluated and judged.

    `number` is the place of its section in the procedure, after so many `instructions`.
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

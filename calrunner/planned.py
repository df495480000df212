"""The plan: every choice of a run, as plain data. Records store it, so fields are only added."""

from dataclasses import dataclass, field, fields
from datetime import date

from calrunner.drivers.settings import Setup
from calrunner.uncertainty.budget import Coverage, Distribution
from calrunner.uncertainty.decision import Rule
from calrunner.uncertainty.limit import Limit

DUT = "dut"  # the role of the unit under test
SETTING = "(setting)"  # the source's output as it reports it; no input can have this name
LEAD_CHANGE_TIME = 60.0
DUE_SOON = 30  # days
AGREEMENT_SHARE, AGREEMENT_COUNTS = 0.2, 2
Loops = tuple[tuple[str, ...], ...]


def agreement(setup: Setup, floor: float = 0.0) -> float:
    """By how much a lead check's reading may be off.

    That is wide enough for any unit worth calibrating, and far too narrow for a wrong decade.
    However wide the meter's `floor`, it does not let an open lead's zero pass.
    """
    level = abs(setup.value)
    return AGREEMENT_SHARE * level + max(AGREEMENT_COUNTS * setup.resolution, min(floor, level / 2))


@dataclass(frozen=True)
class Term:
    """An input of the model.

    `value` and `level` are numbers, or name where they come from: an input's readings, or SETTING.
    Its uncertainty is `limit` over `divisor`, at its value or, if that is zero, at its `level`.
    `role` is whose reading, setting or certified value it is. An `optional` term that comes to
    nothing gets no line. Readings are in multiples of `scale`, with steps of `step`. A term
    that the model does not name is `added_to` one that it does.
    """

    name: str
    unit: str
    source: str = ""
    value: float | str = 0.0
    role: str = ""
    limit: Limit = field(default_factory=Limit)
    level: float | str = 0.0
    divisor: float = 1.0
    distribution: Distribution = "exact"
    dof: float | None = None
    optional: bool = False
    stated_readings: tuple[float, ...] = ()
    scale: float = 1.0
    step: float | None = None
    added_to: str = ""
    is_correction: bool = False


@dataclass(frozen=True)
class UnitSetup:
    """One unit of the bench at one stage."""

    unit: str
    name: str
    setup: Setup


@dataclass(frozen=True)
class OnTimeLimit:
    """The output may be `on` for so many seconds in all, and must then `rest`."""

    on: float
    rest: float
    name: str


@dataclass(frozen=True)
class Precautions:
    """What is done before a stage's signal goes on.

    Stages with one `connection` have the same leads, but for the source's post, and the same
    function and position. So the lead check of one holds for the next. `lead_check` is a place in
    the plan's `lead_checks`. Where the stage `is_own_check`, its own reading can serve.
    `is_check_blind` where the lead check may miss a slip. A reading typed once is judged too.
    `needs_jack_seen` is for a current that another jack would read alike, and not bear.
    `floors` are, by input, how far off a sound meter may read: by its data sheet or its tolerance.
    `warmed` are the time limits of every port that carries any current. Those ports do not cool.
    `refusal` is why a stage that an earlier release planned must not be applied.
    """

    connection: int = 0
    lead_check: int | None = None
    is_own_check: bool = False
    is_check_blind: bool = False
    ranges_in_standby: bool = False
    needs_jack_seen: bool = False
    floors: dict[str, float] = field(default_factory=dict)
    warmed: tuple[OnTimeLimit, ...] = ()
    refusal: str = ""


@dataclass(frozen=True)
class LeadWarning:
    """It is repeated at each prompt that connects the `port`, for its `function` or for any."""

    port: str
    text: str
    function: str = ""


@dataclass(frozen=True)
class PlannedStage:
    """One set of readings. `setups` is by role, and `reads` gives the role of each input.

    Where it `is_passive`, nothing is switched on, and `source` is the unit itself. `null` is the
    source's setting for a zero that standby cannot give. `window` is how far it may be stepped.
    """

    name: str
    loops: Loops
    source_role: str
    setups: dict[str, UnitSetup]
    reads: dict[str, str]
    is_passive: bool = False
    null: Setup | None = None
    time_limits: tuple[OnTimeLimit, ...] = ()
    window: tuple[float, float] | None = None
    precautions: Precautions = field(default_factory=Precautions)

    @property
    def source(self) -> UnitSetup:
        return self.setups[self.source_role]

    @property
    def meters(self) -> dict[str, UnitSetup]:
        """The meter that gives each input."""
        return {name: self.setups[role] for name, role in self.reads.items()}


@dataclass(frozen=True)
class ErrorLimits:
    """The limits of the error, with their signs. None where there is none."""

    lower: float | None
    upper: float | None
    source: str


@dataclass(frozen=True)
class Interval:
    """The last day on which what is counted for a standard holds."""

    name: str
    text: str
    until: date


@dataclass(frozen=True)
class PlannedCapability:
    """The least U that the lab may report, for values of a size from `low` to `high`."""

    limit: Limit
    low: float = 0.0
    high: float | None = None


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


@dataclass(frozen=True)
class Participant:
    """A unit in a role, and what must be true of it. `file` is a lab's own data sheet."""

    role: str
    unit: str
    name: str
    file: str = ""
    warm_up: float = 0.0
    zero_every: float | None = None
    autocal: tuple[str, ...] = ()
    certified: date | None = None
    due: date | None = None
    ohms_zero: float | None = None


@dataclass(frozen=True)
class Window:
    low: float
    high: float
    text: str


@dataclass(frozen=True)
class PlannedConditions:
    """`room` is in °C and in %. `every` is how often it is read, from the `thermometer`."""

    room: dict[str, Window] = field(default_factory=dict)
    thermometer: str = ""
    every: float = 3600.0
    soak: float | None = None


@dataclass(frozen=True)
class Unticked:
    """Places among the points and the checks of a plan, which are not to be run."""

    points: frozenset[int] = frozenset()
    checks: frozenset[int] = frozenset()


@dataclass(frozen=True)
class RunPlan:
    """`left_out` is what is listed and not covered. `sections` is by step.

    `not_asked_for` are the other listed points that are no part of this run. Each of
    `lead_checks` is the signals of one, in turn. `instructions` are those that stand alone.
    """

    name: str
    title: str
    origin: str
    simulated: bool
    day: date
    conditions: PlannedConditions
    participants: tuple[Participant, ...]
    sections: tuple[PlannedMethod, ...]
    points: tuple[PlannedPoint, ...]
    lead_checks: tuple[tuple[PlannedStage, ...], ...]
    left_out: tuple[dict[str, str], ...] = ()
    not_asked_for: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    checks: tuple[PlannedCheck, ...] = ()
    lead_warnings: tuple[LeadWarning, ...] = ()
    instructions: tuple[str, ...] = ()
    gives_all_instructions: bool = False  # also those that no step of the run comes after

    @property
    def has_sections(self) -> bool:
        return any(point.section for point in self.points)

    @property
    def sources(self) -> list[str]:
        """The units that are switched on."""
        stages = [point.stages[0] for point in self.points]
        stages += [check.signal for check in self.checks if check.signal]
        return list(dict.fromkeys(stage.source.unit for stage in stages if not stage.is_passive))

    @property
    def stages(self) -> list[PlannedStage]:
        """Every signal of the run: those of its points, its checks and its lead checks."""
        stages = [stage for point in self.points for stage in point.stages]
        stages += [check.signal for check in self.checks if check.signal]
        return stages + [trial for stage in stages for trial in self.lead_check(stage)]

    @property
    def order(self) -> list[tuple[bool, int]]:
        """Whether each step of the run is a point, and its place among the points or the checks."""
        steps = [(check.before, False, n) for n, check in enumerate(self.checks) if check.text]
        steps += [(n, True, n) for n in range(len(self.points))]
        return [(is_point, n) for _, is_point, n in sorted(steps)]

    def section_of(self, point: Assignment) -> PlannedMethod:
        return self.sections[point.step]

    def lead_check(self, stage: PlannedStage) -> tuple[PlannedStage, ...]:
        place = stage.precautions.lead_check
        return () if place is None else self.lead_checks[place]

    @property
    def lead_changes(self) -> list[tuple[str, Loops]]:
        """The label of the point before which each happens, and the new connection."""
        changes: list[tuple[str, Loops]] = []
        for is_point, n in self.order:
            label = self.points[n].full_label if is_point else self.checks[n].text
            for stage in self.points[n].stages if is_point else [self.checks[n].signal]:
                if stage and (not changes or stage.loops != changes[-1][1]):
                    changes.append((label, stage.loops))
        return changes

    @property
    def seconds(self) -> float:
        """Without warm-up and autocalibration, which depend on the state of the bench."""
        measuring = sum(point.seconds for point in self.points)
        return measuring + LEAD_CHANGE_TIME * len(self.lead_changes)

    def lapsed(self, day: date) -> list[str]:
        """The standards whose certificate or specification does not hold on that day."""
        found = {}
        for each in self.participants:
            if each.due and day > each.due:
                found[each.unit] = f"the {each.name} was due for calibration on {each.due}"
            elif each.certified and day < each.certified:
                found[each.unit] = (
                    f"the {each.name} has a certificate dated later, {each.certified}"
                )
        for interval in (each for point in self.points for each in point.intervals):
            if day > interval.until:
                found[f"{interval.name} {interval.text}"] = (
                    f"the specification of the {interval.name} ({interval.text}) holds only until "
                    f"{interval.until}, and no table covers the age of its certificate"
                )
        return list(found.values())

    @property
    def warnings(self) -> list[str]:
        form = (
            "not covered: {label} ({reason})"
            if self.has_sections
            else "{label} is left out: {reason}"
        )
        found = [form.format(**each) for each in self.left_out]
        found += [
            f"{text}: the run will ask for a reason to go on" for text in self.lapsed(self.day)
        ]
        unchecked = dict.fromkeys(source for point in self.points for source in point.unchecked)
        found += [
            f"the {name} is due for calibration on {due}"
            for name, due in dict.fromkeys((each.name, each.due) for each in self.participants)
            if due and 0 <= (due - self.day).days <= DUE_SOON
        ]
        found += [each.text for each in self.lead_warnings]
        return [*found, *self.notes, *(f"unchecked data-sheet table: {s}" for s in unchecked)]

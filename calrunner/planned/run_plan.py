"""The whole plan of a run."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

from calrunner.definitions.names import DUT
from calrunner.planned.stages import LeadWarning, Loops, PlannedStage
from calrunner.planned.steps import (
    Assignment,
    NotCovered,
    PlannedCheck,
    PlannedMethod,
    PlannedPoint,
    PlannedStep,
)

LEAD_CHANGE_TIME = 60.0
DUE_SOON = 30  # days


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
class RoomLimit:
    """In °C or in %. `steps` names those that need it, unless all do."""

    quantity: str
    low: float
    high: float
    text: str
    steps: tuple[str, ...] = ()

    def unmet(self, value: float) -> str:
        """Empty if the value is within it."""
        if self.low <= value <= self.high:
            return ""
        unit = "°C" if self.quantity == "temperature" else "%"
        whose = f" (for {', '.join(self.steps)})" if self.steps else ""
        return f"the room's {self.quantity} is {value:g} {unit}, not {self.text}{whose}"


@dataclass(frozen=True)
class PlannedConditions:
    """Those of all the steps of a run. `every` is how often the `thermometer` is read."""

    room: tuple[RoomLimit, ...] = ()
    thermometer: str = ""
    every: float = 3600.0
    soak: float | None = None


@dataclass(frozen=True)
class LeadChange:
    """The new connection, and the step before which it is made."""

    before: PlannedStep
    loops: Loops


@dataclass(frozen=True)
class RunPlan:
    """`not_asked_for` are the listed steps that are neither run nor `not_covered`.

    Each of `lead_checks` is the signals of one, in turn. `instructions` are those that stand alone.
    """

    name: str
    title: str
    origin: str
    simulated: bool
    day: date
    conditions: PlannedConditions
    participants: tuple[Participant, ...]
    methods: tuple[PlannedMethod, ...]
    points: tuple[PlannedPoint, ...]
    lead_checks: tuple[tuple[PlannedStage, ...], ...]
    reports_by_section: bool
    not_covered: tuple[NotCovered, ...] = ()
    not_asked_for: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    checks: tuple[PlannedCheck, ...] = ()
    lead_warnings: tuple[LeadWarning, ...] = ()
    instructions: tuple[str, ...] = ()
    gives_all_instructions: bool = False  # also those that no step of the run comes after

    @cached_property
    def steps(self) -> list[PlannedStep]:
        """The points and the checks, in the order in which they are done."""
        steps: list[PlannedStep] = list(self.points)
        for check in reversed(self.checks):
            steps.insert(check.before, check)
        return steps

    @cached_property
    def places(self) -> dict[str, int]:
        """Each point's place by its id. The journal knows a point by its place."""
        return {point.id: place for place, point in enumerate(self.points)}

    @property
    def unit_under_test(self) -> str:
        """Its name on the bench. Empty for a method that has none."""
        return next((unit.unit for unit in self.participants if unit.role == DUT), "")

    @property
    def sources(self) -> list[str]:
        """The units that are switched on."""
        stages = [stage for step in self.steps for stage in step.stages]
        return list(dict.fromkeys(stage.source.unit for stage in stages if not stage.is_passive))

    @property
    def stages(self) -> list[PlannedStage]:
        """Every signal of the run: those of its steps and of their lead checks."""
        stages = [stage for step in self.steps for stage in step.stages]
        return stages + [trial for stage in stages for trial in self.lead_check(stage)]

    def method_of(self, point: Assignment) -> PlannedMethod:
        return self.methods[point.method]

    def lead_check(self, stage: PlannedStage) -> tuple[PlannedStage, ...]:
        place = stage.precautions.lead_check
        return () if place is None else self.lead_checks[place]

    @property
    def lead_changes(self) -> list[LeadChange]:
        changes: list[LeadChange] = []
        for step in self.steps:
            for stage in step.stages:
                if not changes or stage.loops != changes[-1].loops:
                    changes.append(LeadChange(step, stage.loops))
        return changes

    @property
    def seconds(self) -> float:
        """Without warm-up and autocalibration, which depend on the state of the bench."""
        measuring = sum(point.seconds for point in self.points)
        return measuring + LEAD_CHANGE_TIME * len(self.lead_changes)

    def lapsed(self, day: date) -> list[str]:
        """The standards whose certificate or specification does not hold on that day."""
        problems = []
        for unit in self.participants:
            if unit.due and day > unit.due:
                problems.append(f"the {unit.name} was due for calibration on {unit.due}")
            elif unit.certified and day < unit.certified:
                problems.append(f"the {unit.name} has a certificate dated later, {unit.certified}")
        for point in self.points:
            for interval in point.intervals:
                if day > interval.until:
                    problems.append(
                        f"the specification of the {interval.name} ({interval.text}) holds only "
                        f"until {interval.until}, and no table covers the age of its certificate"
                    )
        return list(dict.fromkeys(problems))

    @property
    def warnings(self) -> list[str]:
        return [*(f"not covered: {step}" for step in self.not_covered), *self.other_warnings]

    @property
    def other_warnings(self) -> list[str]:
        """All but what is not covered."""
        texts = [
            f"{text}: the run will ask for a reason to go on" for text in self.lapsed(self.day)
        ]
        for unit in self.participants:
            if unit.due and 0 <= (unit.due - self.day).days <= DUE_SOON:
                texts.append(f"the {unit.name} is due for calibration on {unit.due}")
        texts += [warning.text for warning in self.lead_warnings]
        texts += self.notes
        for point in self.points:
            texts += [f"unchecked data-sheet table: {source}" for source in point.unchecked]
        return list(dict.fromkeys(texts))

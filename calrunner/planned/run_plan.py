"""The whole plan of a run."""

from dataclasses import dataclass, field
from datetime import date

from calrunner.planned.stages import LeadWarning, Loops, PlannedStage
from calrunner.planned.steps import Assignment, PlannedCheck, PlannedMethod, PlannedPoint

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

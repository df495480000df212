"""Work out a whole run, and all that would stop it, without touching an instrument."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import date
from itertools import product
from typing import Any

from calrunner.definitions.loading import Definitions
from calrunner.definitions.points import MAX_POINTS, Point, parse_point
from calrunner.definitions.procedure import DUT
from calrunner.definitions.units import describe
from calrunner.drivers.registry import driver_class
from calrunner.errors import InputError
from calrunner.method.advice import improvements
from calrunner.method.arrangement import Arrangement, Assignment, Station, arrange
from calrunner.method.assessment import PointResult, assess
from calrunner.method.casting import Player, cast, player
from calrunner.method.limits import OutOfReach, Unfit
from calrunner.running.leads import Wiring, low_level, wiring

_LEAD_CHANGE_TIME = 60.0
_MOST_SHOWN = 5


@dataclass(frozen=True)
class PlannedPoint:
    """`checks` are the same stages at the low level at which new leads are tried."""

    assignment: Assignment
    stages: Sequence[Arrangement]
    checks: Sequence[Arrangement]
    prediction: PointResult
    seconds: float


@dataclass(frozen=True)
class Schedule:
    """`left_out` are listed points that this bench cannot make; `problems` stop the run."""

    definitions: Definitions
    day: date
    points: list[PlannedPoint]
    left_out: list[dict[str, str]]
    problems: list[str]

    @property
    def players(self) -> dict[tuple[str, str], Player]:
        """Everyone who takes part, by role and unit."""
        stations = (item for point in self.points for item in point.stages[0].stations.items())
        return {(role, each.player.unit): each.player for role, each in stations}

    @property
    def lead_changes(self) -> list[tuple[str, Wiring]]:
        """The label of the point before which each happens."""
        changes: list[tuple[str, Wiring]] = []
        for point in self.points:
            for stage in point.stages:
                before = changes[-1][1].loops if changes else ()
                if stage.loops != before:
                    change = wiring(self.definitions.equipment, stage.loops, before)
                    changes.append((point.assignment.label, change))
        return changes

    @property
    def seconds(self) -> float:
        """Without warm-up and autocalibration, which depend on the state of the bench."""
        measuring = sum(point.seconds for point in self.points)
        return measuring + _LEAD_CHANGE_TIME * len(self.lead_changes)

    @property
    def unchecked(self) -> list[str]:
        return list(dict.fromkeys(s for point in self.points for s in point.prediction.unchecked))

    def lapsed(self, day: date) -> list[str]:
        """The standards that have no valid certificate on that day."""
        found = {}
        for (role, unit), each in self.players.items():
            certificate = each.certificate
            if role == DUT or not certificate:
                continue
            if day > certificate.due:
                found[unit] = f"the {each.name} was due for calibration on {certificate.due}"
            elif day < certificate.date:
                found[unit] = f"the {each.name} has a certificate dated later, {certificate.date}"
        return list(found.values())

    @property
    def warnings(self) -> list[str]:
        equipment = self.definitions.equipment
        found = [f"{each['label']} is left out: {each['reason']}" for each in self.left_out]
        found += [
            f"{text}: the run will ask for a reason to go on" for text in self.lapsed(self.day)
        ]
        found += [
            f"the {each.name} has no address, so it will be operated by hand"
            for each in self.players.values()
            if each.instrument.driver and not equipment.is_remote(each.unit)
        ]
        return found + [f"unchecked data-sheet table: {source}" for source in self.unchecked]

    @property
    def refusal(self) -> str:
        lines = self.problems[:_MOST_SHOWN]
        if more := len(self.problems) - len(lines):
            lines.append(f"and {more} more, which 'calrunner plan --json' lists")
        advice = ["Mend that, or name the points that you want with --points."]
        return "\n".join(lines + advice * bool(self.points))

    def require_runnable(self) -> None:
        if self.problems:
            raise InputError(self.refusal)

    def as_json(self) -> dict[str, Any]:
        def described(point: PlannedPoint) -> dict[str, Any]:
            better = improvements(self.definitions, point.assignment, self.day)
            extras = {"seconds": point.seconds, "improvements": [asdict(each) for each in better]}
            return asdict(point.prediction) | extras

        simulated = self.definitions.equipment.bench.is_simulated
        return {
            "run": None,
            "folder": None,
            "simulated": simulated,
            "status": "refused" if self.problems else "planned",
            "verdict": None,
            "mark": "SIMULATED" if simulated else None,
            "procedure": self.definitions.name,
            "title": self.definitions.procedure.title,
            "points": [described(point) for point in self.points],
            "lead_changes": [
                {"before": label, "leads": [str(lead) for lead in change.leads]}
                for label, change in self.lead_changes
            ],
            "seconds": self.seconds,
            "left_out": self.left_out,
            "problems": self.problems,
            "warnings": self.warnings,
        }


def make_schedule(
    definitions: Definitions, day: date, use: Mapping[str, str], points: Sequence[str] = ()
) -> Schedule:
    """With no `points`, those that the procedure lists."""
    procedure = definitions.procedure
    planner = _Planner(definitions, day, cast(definitions, use))
    schedule = Schedule(definitions, day, [], [], [])
    if len(points) > MAX_POINTS:
        raise InputError(f"more than the limit of {MAX_POINTS} points")
    for text in points:
        try:
            schedule.points.append(planner.in_any_step(parse_point(text)))
        except (Unfit, ValueError) as error:
            schedule.problems.append(f"point '{text}': {error}")
    for index, step in enumerate(() if points else procedure.steps):
        for number, point in enumerate(step.points):
            try:
                schedule.points.append(planner.in_step(point, index))
            except OutOfReach as error:
                label = f"{point.text} {step.name}".strip()
                schedule.left_out.append({"label": label, "reason": str(error)})
            except Unfit as error:
                place = procedure.document.place(("steps", index, "points", number))
                schedule.problems.append(f"{place}: {point.text}: {error}")
    if not schedule.points and not schedule.problems:
        reasons = [f"{each['label']}: {each['reason']}" for each in schedule.left_out]
        schedule.problems.extend(
            [*reasons, f"{procedure.document.origin}: no point is left to run"]
        )
    return schedule


def restore_schedule(definitions: Definitions, day: date, points: list[Assignment]) -> Schedule:
    """The schedule of a run that is being resumed."""
    planner = _Planner(definitions, day, {})
    return Schedule(definitions, day, [planner.planned(each) for each in points], [], [])


class _Planner:
    def __init__(self, definitions: Definitions, day: date, units: dict[str, list[str]]) -> None:
        self._definitions, self._day, self._units = definitions, day, units
        self._checks: dict[object, Sequence[Arrangement]] = {}

    def in_any_step(self, point: Point) -> PlannedPoint:
        """The step that it names, else the first that lists it, else the first that can do it."""
        steps = self._definitions.procedure.steps
        named = [n for n, step in enumerate(steps) if point.step.lower() in ("", step.name.lower())]
        if not named:
            raise Unfit(f"'{point.step}' is neither a frequency nor the name of a step")
        named.sort(key=lambda n: not any(point.is_at(listed) for listed in steps[n].points))
        refusals = []
        for index in named:
            try:
                return self.in_step(point, index)
            except Unfit as error:
                refusals.append(error)
        raise refusals[0]

    def in_step(self, point: Point, step: int) -> PlannedPoint:
        """Of the standards that could serve, the one in date that gives the least uncertainty."""
        self._check_kind(point)
        name = "" if point.step else self._definitions.procedure.steps[step].name
        fitting, refusals = [], []
        for units in product(*self._units.values()):
            chosen = dict(zip(self._units, units, strict=True))
            label = f"{point.text} {name}".strip()
            assignment = Assignment(label, step, point.level.value, point.frequency, chosen)
            try:
                if len(set(units)) < len(units):
                    raise Unfit("one unit cannot take two roles")
                prediction = assess(self._definitions, assignment, self._day)
            except Unfit as error:
                refusals.append(error)
            else:
                fitting.append((self._is_overdue(chosen), prediction.u, assignment, prediction))
        if not fitting:
            raise type(refusals[0])("; ".join(dict.fromkeys(map(str, refusals))))
        return self.planned(*min(fitting, key=lambda each: each[:2])[2:])

    def planned(
        self, assignment: Assignment, prediction: PointResult | None = None
    ) -> PlannedPoint:
        definitions = self._definitions
        stages = arrange(definitions, assignment)
        key = assignment.step, *assignment.cast.values()
        if key not in self._checks:
            self._checks[key] = low_level(definitions, assignment, stages[0].source.setup)
        prediction = prediction or assess(definitions, assignment, self._day)
        seconds = sum(map(self._seconds, stages))
        return PlannedPoint(assignment, stages, self._checks[key], prediction, seconds)

    def _check_kind(self, point: Point) -> None:
        role = self._definitions.procedure.source
        source = player(self._definitions, role, self._units[role][0])
        assert source
        if point.level.dimension != source.function.dimension:
            raise Unfit(f"expected a value in {describe(source.function.dimension)}")
        if source.role.function.startswith("ac_") != bool(point.frequency):
            raise Unfit("it takes no frequency" if point.frequency else "it needs a frequency")

    def _is_overdue(self, chosen: Mapping[str, str]) -> bool:
        units = self._definitions.equipment.bench.units
        certificates = [units[unit.partition(".")[0]].certificate for unit in chosen.values()]
        return any(each and each.due < self._day for each in certificates)

    def _seconds(self, stage: Arrangement) -> float:
        procedure, equipment = self._definitions.procedure, self._definitions.equipment
        meters = stage.meters.values()
        is_remote = all(equipment.is_remote(meter.player.unit) for meter in meters)
        count = procedure.readings + procedure.discard * is_remote
        count += any(meter.setup.settings.zero for meter in meters)
        return stage.source.player.function.settling_time + count * max(map(self._reading, meters))

    def _reading(self, meter: Station) -> float:
        seconds = None
        if self._definitions.equipment.is_remote(meter.player.unit):
            seconds = driver_class(meter.player.instrument).reading_time(meter.setup)
        return seconds or meter.player.function.reading_time

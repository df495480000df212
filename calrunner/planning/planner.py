"""Plan the points of one procedure on one bench, and put the whole plan together."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date

from calrunner.definitions.catalog import is_shipped, origin
from calrunner.definitions.loading import Definitions
from calrunner.definitions.procedure import DUT
from calrunner.evaluation.point import PointResult, evaluate_point
from calrunner.parsing.units import ZERO_CELSIUS
from calrunner.planned import Assignment, Conditions, Participant, Plan, PlannedPoint, Stage, Window
from calrunner.planning.lead_checks import lead_check
from calrunner.planning.point import check_error, plan_point, section_of
from calrunner.planning.ratings import Unfit
from calrunner.planning.roles import UnitInRole
from calrunner.planning.stages import Arranger
from calrunner.uncertainty.errors import BudgetError

Predicted = tuple[PlannedPoint, PointResult]


class Planner:
    def __init__(self, definitions: Definitions, day: date) -> None:
        self.definitions, self.day = definitions, day
        procedure = definitions.procedure
        self.sections = tuple(section_of(procedure, step) for step in range(len(procedure.steps)))
        self._arrangers: dict[object, Arranger] = {}
        self._lead_checks: dict[object, tuple[Stage, ...]] = {}

    def arranger(self, step: int, cast: Mapping[str, str]) -> Arranger:
        key = step, *cast.values()
        if key not in self._arrangers:
            self._arrangers[key] = Arranger(self.definitions, step, cast)
        return self._arrangers[key]

    def point(self, assignment: Assignment) -> PlannedPoint:
        """Raises Unfit."""
        return plan_point(self.arranger(assignment.step, assignment.cast), assignment, self.day)

    def predicted(self, assignment: Assignment) -> Predicted:
        point, section = self.point(assignment), self.sections[assignment.step]
        try:
            prediction = evaluate_point(section, point)
            check_error(self.definitions.procedure, section, point)
        except BudgetError as refusal:
            raise Unfit(str(refusal)) from None
        return point, prediction

    def with_lead_check(self, point: PlannedPoint) -> PlannedPoint:
        key = point.step, *point.cast.values()
        if key not in self._lead_checks:
            self._lead_checks[key] = lead_check(self.arranger(point.step, point.cast), point)
        return replace(point, lead_check=list(self._lead_checks).index(key))

    def plan(self, points: Sequence[PlannedPoint], left_out: Iterable[dict[str, str]] = ()) -> Plan:
        """Each point has been through `with_lead_check`."""
        definitions, procedure = self.definitions, self.definitions.procedure
        left_out = tuple(left_out)
        arrangers = dict.fromkeys(self.arranger(point.step, point.cast) for point in points)
        units = {(role, each.unit): each for a in arrangers for role, each in a.units.items()}
        notes = [
            f"the {each.name} has no address, so it will be operated by hand"
            for each in units.values()
            if each.instrument.driver and not definitions.equipment.is_remote(each.unit)
        ]
        notes += [note for a in arrangers for each in a.settings.values() for note in each.notes]
        return Plan(
            name=definitions.name,
            title=procedure.title,
            origin=origin(procedure.document.origin),
            simulated=definitions.equipment.bench.is_simulated,
            day=self.day,
            conditions=self._conditions(),
            participants=tuple(self._participant(role, each) for (role, _), each in units.items()),
            sections=self.sections,
            points=tuple(points),
            lead_checks=tuple(self._lead_checks.values()),
            left_out=left_out,
            not_asked_for=tuple(self._others(points, {each["label"] for each in left_out})),
            notes=tuple(dict.fromkeys(notes)),
        )

    def plan_again(
        self, assignments: Sequence[Assignment], left_out: Iterable[dict[str, str]]
    ) -> Plan:
        """The plan of a recorded run. Raises Unfit."""
        return self.plan([self.with_lead_check(self.point(each)) for each in assignments], left_out)

    def _others(self, points: Sequence[PlannedPoint], left_out: set[str]) -> Iterator[str]:
        planned = {(point.step, point.nominal, point.frequency) for point in points}
        for index, step in enumerate(self.definitions.procedure.steps if points else ()):
            unit = points[0].stages[0].source.setup.unit
            for point in step.points:
                label = f"{point.text} {step.name}".strip()
                with suppress(ValueError):
                    if (index, point.level.on_scale(unit), point.frequency) in planned:
                        continue
                if label not in left_out:
                    yield label

    def _conditions(self) -> Conditions:
        stated = self.definitions.procedure.conditions
        room = {}
        if span := stated.temperature:
            low, high = (end + (span.zero - ZERO_CELSIUS) for end in span.ends)
            room["temperature"] = Window(low, high, span.text)
        if span := stated.humidity:
            room["humidity"] = Window(100 * span.ends[0], 100 * span.ends[1], span.text)
        return Conditions(room, self.definitions.equipment.thermometer, stated.every, stated.soak)

    def _participant(self, role: str, unit: UnitInRole) -> Participant:
        own, usual = unit.instrument.warm_up, self.definitions.procedure.conditions.warm_up
        warm_up = usual if own is None else own if role == DUT or own == 0 else max(own, usual)
        file, certificate = unit.instrument.document.origin, role != DUT and unit.certificate
        return Participant(
            role,
            unit.unit,
            unit.name,
            "" if file == "shipped" or is_shipped(file) else file,
            0.0 if unit.role.standard else warm_up,
            unit.instrument.zero_every,
            unit.function.autocal,
            *((certificate.date, certificate.due) if certificate else ()),
        )

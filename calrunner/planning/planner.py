"""Plan the points of one procedure on one bench, and put the whole plan together."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from calrunner.definitions.catalog import is_shipped, origin
from calrunner.definitions.loading import Definitions
from calrunner.definitions.names import DUT, unit_of
from calrunner.evaluation.point import PointResult, evaluate_point
from calrunner.planned.run_plan import Participant, RunPlan
from calrunner.planned.steps import Assignment, NotCovered, PlannedCheck, PlannedPoint, PlannedStep
from calrunner.planning.arranging.arranger import Arranger
from calrunner.planning.arranging.ratings import Unfit
from calrunner.planning.arranging.roles import UnitInRole
from calrunner.planning.budgeting.sheet_doubts import doubts
from calrunner.planning.conditions import conditions_of
from calrunner.planning.point import check_error, plan_point, planned_method
from calrunner.planning.protecting.lead_warnings import lead_warnings
from calrunner.planning.protecting.precautions import PrecautionPlanner
from calrunner.uncertainty.errors import BudgetError


class Predicted(NamedTuple):
    point: PlannedPoint
    prediction: PointResult


class Planner:
    def __init__(self, definitions: Definitions, day: date) -> None:
        self.definitions, self.day = definitions, day
        self.methods = tuple(map(planned_method, definitions.methods))
        self._arrangers: dict[tuple[int, tuple[str, ...]], Arranger] = {}
        self._precautions = PrecautionPlanner()
        self._of_checks: dict[str, Arranger] = {}  # by the check's id

    def arranger(self, method: int, cast: Mapping[str, str]) -> Arranger:
        key = method, tuple(cast.values())
        if key not in self._arrangers:
            definitions = self.definitions
            self._arrangers[key] = Arranger(definitions, definitions.methods[method], cast)
        return self._arrangers[key]

    def point(self, assignment: Assignment) -> PlannedPoint:
        """Raises Unfit."""
        return plan_point(self.arranger(assignment.method, assignment.cast), assignment, self.day)

    def predicted(self, assignment: Assignment) -> Predicted:
        point = self.point(assignment)
        method = self.methods[assignment.method]
        try:
            prediction = evaluate_point(method, point)
            check_error(self.definitions.methods[assignment.method].procedure, method, point)
        except BudgetError as refusal:
            raise Unfit(str(refusal)) from None
        return Predicted(point, prediction)

    def with_precautions(self, point: PlannedPoint) -> PlannedPoint:
        """Raises Unfit."""
        if self.definitions.is_already_measured:
            return point
        arranger = self.arranger(point.method, point.cast)
        sides = (point.tolerance.lower, point.tolerance.upper) if point.tolerance else ()
        limit = max((abs(side) for side in sides if side), default=0.0)
        stages = self._precautions.protect(arranger, point.assignment, point.stages, limit)
        return replace(point, stages=stages)

    def with_signal(self, check: PlannedCheck, signal: Assignment) -> PlannedCheck:
        """Raises Unfit."""
        arranger = self.arranger(signal.method, signal.cast)
        stages = [arrangement.as_data() for arrangement in arranger.arrange(signal)]
        signal = replace(signal, range=stages[0].setups[DUT].setup.range)
        protected = self._precautions.protect(arranger, signal, stages)
        self._of_checks[check.id] = arranger
        return replace(check, stages=protected[:1])

    def plan(
        self,
        points: Sequence[PlannedPoint],
        checks: Sequence[PlannedCheck] = (),
        not_covered: Iterable[NotCovered] = (),
        not_asked_for: Iterable[str] = (),
    ) -> RunPlan:
        """To be run, each point must have been through `with_precautions`."""
        definitions, procedure = self.definitions, self.definitions.procedure
        used = [self.arranger(point.method, point.cast) for point in points]
        used += [self._of_checks[check.id] for check in checks if check.id in self._of_checks]
        arrangers = list(dict.fromkeys(used))
        steps: list[PlannedStep] = [*points, *checks]
        stages = [stage for step in steps for stage in step.stages]
        return RunPlan(
            name=definitions.name,
            title=procedure.title,
            origin=origin(procedure.document.origin),
            simulated=definitions.equipment.bench.is_simulated,
            day=self.day,
            conditions=conditions_of(definitions, [arranger.method for arranger in arrangers]),
            participants=_participants(arrangers) or _unit_alone(definitions),
            methods=self.methods,
            points=tuple(points),
            lead_checks=tuple(self._precautions.lead_checks),
            reports_by_section=definitions.policies.reports_by_section,
            not_covered=tuple(not_covered),
            not_asked_for=tuple(not_asked_for),
            notes=tuple(dict.fromkeys([*_notes(arrangers), *doubts(arrangers)])),
            checks=tuple(checks),
            lead_warnings=lead_warnings(definitions.equipment, stages),
            instructions=procedure.instructions,
        )


def _notes(arrangers: Iterable[Arranger]) -> Iterator[str]:
    for arranger in arrangers:
        for unit in arranger.units.values():
            if unit.instrument.driver and not arranger.definitions.equipment.is_remote(unit.unit):
                yield f"the {unit.name} has no address, so it will be operated by hand"
        for settings in arranger.settings.values():
            yield from settings.notes
        if arranger.turns != 1 and not is_shipped(arranger.procedure.document.origin):
            yield (
                f"by the model, the unit reads {arranger.turns} times the current applied, "
                "as on a coil"
            )


def _participants(arrangers: Iterable[Arranger]) -> tuple[Participant, ...]:
    """One for each unit in each role, with what all its functions need."""
    merged: dict[tuple[str, str], Participant] = {}
    for arranger in arrangers:
        for role, unit in arranger.units.items():
            here = _participant(role, arranger)
            before = merged.get((role, unit.unit), here)
            merged[role, unit.unit] = replace(
                here,
                warm_up=max(before.warm_up, here.warm_up),
                autocal=tuple(dict.fromkeys(before.autocal + here.autocal)),
                ohms_zero=before.ohms_zero or here.ohms_zero,
            )
    return tuple(merged.values())


def _unit_alone(definitions: Definitions) -> tuple[Participant, ...]:
    """For a run of checks that need no signal."""
    units = {role: unit_of(unit) for role, unit in definitions.procedure.fixed_roles.items()}
    describe = definitions.equipment.describe
    return tuple(Participant(role, unit, describe(unit)) for role, unit in units.items())


def _participant(role: str, arranger: Arranger) -> Participant:
    unit = arranger.units[role]
    file = unit.instrument.document.origin
    certificate = None if role == DUT else unit.certificate
    return Participant(
        role=role,
        unit=unit.unit,
        name=unit.name,
        file="" if is_shipped(file) else file,
        warm_up=_warm_up(unit, role, arranger.method.conditions.warm_up),
        zero_every=unit.instrument.zero_every,
        autocal=unit.function.autocal,
        certified=certificate.date if certificate else None,
        due=certificate.due if certificate else None,
        ohms_zero=unit.function.zero_every if _has_ohms_zeroed(role, arranger) else None,
    )


def _warm_up(unit: UnitInRole, role: str, of_procedure: float) -> float:
    of_maker = unit.instrument.warm_up
    if unit.role.standard:
        return 0.0
    if of_maker is None:
        return of_procedure
    if role == DUT or of_maker == 0:
        return of_maker
    return max(of_maker, of_procedure)


def _has_ohms_zeroed(role: str, arranger: Arranger) -> bool:
    if arranger.settings[role].settings.ohms_zero:
        return True
    # A file with no wider table for an older zero leaves no choice.
    tables = arranger.units[role].function.accuracy
    has_choice = any("ohms_zero" in table.valid_with for table in tables)
    return arranger.definitions.policies.zeroes_ohms_for_table and not has_choice

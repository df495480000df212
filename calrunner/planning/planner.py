"""Plan the points of one procedure on one bench, and put the whole plan together."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date

from calrunner.definitions.catalog import is_shipped, origin
from calrunner.definitions.loading import Definitions
from calrunner.definitions.procedure import DUT
from calrunner.evaluation.point import PointResult, evaluate_point
from calrunner.parsing.units import ZERO_CELSIUS
from calrunner.planned.run_plan import Participant, PlannedConditions, RunPlan, Window
from calrunner.planned.steps import Assignment, PlannedCheck, PlannedPoint
from calrunner.planning.arranging.arranger import Arranger
from calrunner.planning.arranging.ratings import Unfit
from calrunner.planning.budgeting.sheet_doubts import doubts
from calrunner.planning.point import check_error, plan_point, section_of
from calrunner.planning.protecting.lead_warnings import lead_warnings
from calrunner.planning.protecting.precautions import PrecautionPlanner
from calrunner.uncertainty.errors import BudgetError

Predicted = tuple[PlannedPoint, PointResult]


class Planner:
    def __init__(self, definitions: Definitions, day: date) -> None:
        self.definitions, self.day = definitions, day
        self.sections = tuple(
            replace(
                section_of(step),
                number=step.number,
                instructions=definitions.instructions_before(step.number),
            )
            for step in definitions.steps
        )
        self._arrangers: dict[object, Arranger] = {}
        self._precautions = PrecautionPlanner()
        self._for_checks: dict[int | None, Arranger] = {}  # by the place of the section

    def arranger(self, step: int, cast: Mapping[str, str]) -> Arranger:
        key = step, *cast.values()
        if key not in self._arrangers:
            self._arrangers[key] = Arranger(self.definitions.at(step), cast)
        return self._arrangers[key]

    def point(self, assignment: Assignment) -> PlannedPoint:
        """Raises Unfit."""
        return plan_point(self.arranger(assignment.step, assignment.cast), assignment, self.day)

    def predicted(self, assignment: Assignment) -> Predicted:
        point, section = self.point(assignment), self.sections[assignment.step]
        try:
            prediction = evaluate_point(section, point)
            check_error(self.definitions.steps[assignment.step].procedure, section, point)
        except BudgetError as refusal:
            raise Unfit(str(refusal)) from None
        return point, prediction

    def with_precautions(self, point: PlannedPoint) -> PlannedPoint:
        """Raises Unfit."""
        if self.definitions.is_already_measured:
            return point
        arranger = self.arranger(point.step, point.cast)
        sides = (point.tolerance.lower, point.tolerance.upper) if point.tolerance else ()
        limit = max((abs(side) for side in sides if side), default=0.0)
        stages = self._precautions.protect(arranger, point.assignment, point.stages, limit)
        return replace(point, stages=stages)

    def with_signal(self, check: PlannedCheck, signal: Assignment) -> PlannedCheck:
        """Raises Unfit."""
        arranger = self.arranger(signal.step, signal.cast)
        stages = [each.as_data() for each in arranger.arrange(signal)]
        signal = replace(signal, range=stages[0].setups[DUT].setup.range)
        check = replace(check, signal=self._precautions.protect(arranger, signal, stages)[0])
        self._for_checks[check.number] = arranger
        return check

    def plan(
        self,
        points: Sequence[PlannedPoint],
        left_out: Iterable[dict[str, str]] = (),
        not_asked_for: Iterable[str] = (),
        checks: Sequence[PlannedCheck] = (),
    ) -> RunPlan:
        """To be run, each point must have been through `with_precautions`."""
        definitions, written = self.definitions, self.definitions.written
        used = [self.arranger(point.step, point.cast) for point in points]
        used += [
            self._for_checks[check.number] for check in checks if check.number in self._for_checks
        ]
        arrangers = dict.fromkeys(used)
        stages = [stage for point in points for stage in point.stages]
        stages += [check.signal for check in checks if check.signal]
        notes = [
            f"the {each.name} has no address, so it will be operated by hand"
            for arranger in arrangers
            for each in arranger.units.values()
            if each.instrument.driver and not definitions.equipment.is_remote(each.unit)
        ]
        notes += [note for a in arrangers for each in a.settings.values() for note in each.notes]
        notes += [
            f"by the model, the unit reads {each.turns} times the current applied, as on a coil"
            for each in arrangers
            if each.turns != 1 and not definitions.sections
        ]
        notes += doubts(arrangers)
        return RunPlan(
            name=definitions.name,
            title=written.title,
            origin=origin(written.document.origin),
            simulated=definitions.equipment.bench.is_simulated,
            day=self.day,
            conditions=self._conditions(),
            participants=self._participants(arrangers),
            sections=self.sections,
            points=tuple(points),
            lead_checks=tuple(self._precautions.lead_checks),
            left_out=tuple(left_out),
            not_asked_for=tuple(not_asked_for),
            notes=tuple(dict.fromkeys(notes)),
            checks=tuple(checks),
            lead_warnings=lead_warnings(definitions.equipment, stages),
            instructions=tuple(each.say for each in definitions.sections if each.is_instruction),
        )

    def _conditions(self) -> PlannedConditions:
        stated, room = self.definitions.conditions, {}
        if span := stated.temperature:
            low, high = (end + (span.zero - ZERO_CELSIUS) for end in span.ends)
            room["temperature"] = Window(low, high, span.text)
        if span := stated.humidity:
            room["humidity"] = Window(100 * span.ends[0], 100 * span.ends[1], span.text)
        return PlannedConditions(
            room, self.definitions.equipment.thermometer, stated.every, stated.soak
        )

    def _participants(self, arrangers: Iterable[Arranger]) -> tuple[Participant, ...]:
        """One for each unit in each role, with what all its functions need."""
        found: dict[tuple[str, str], Participant] = {}
        for arranger in arrangers:
            for role, unit in arranger.units.items():
                each = self._participant(role, arranger)
                before = found.get((role, unit.unit), each)
                found[role, unit.unit] = replace(
                    each,
                    autocal=tuple(dict.fromkeys(before.autocal + each.autocal)),
                    ohms_zero=before.ohms_zero or each.ohms_zero,
                )
        return tuple(found.values())

    def _participant(self, role: str, arranger: Arranger) -> Participant:
        unit, usual = arranger.units[role], self.definitions.conditions.warm_up
        own, tables = unit.instrument.warm_up, unit.function.accuracy
        warm_up = usual if own is None else own if role == DUT or own == 0 else max(own, usual)
        file, certificate = unit.instrument.document.origin, unit.certificate
        # A file with no wider table for an older zero leaves no choice.
        has_choice = any("ohms_zero" in table.valid_with for table in tables)
        is_zeroed = arranger.settings[role].settings.ohms_zero
        is_zeroed |= bool(arranger.definitions.section) and not has_choice
        return Participant(
            role,
            unit.unit,
            unit.name,
            "" if file == "shipped" or is_shipped(file) else file,
            0.0 if unit.role.standard else warm_up,
            unit.instrument.zero_every,
            unit.function.autocal,
            certificate.date if certificate and role != DUT else None,
            certificate.due if certificate and role != DUT else None,
            unit.function.zero_every if is_zeroed else None,
        )

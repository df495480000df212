"""A plan before it is run: what it predicts, and all that would stop it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, replace
from datetime import date
from typing import Any

from calrunner.definitions.equipment import Equipment
from calrunner.definitions.loading import Definitions
from calrunner.definitions.procedure import Decision
from calrunner.drivers.registry import driver_class, transport_for
from calrunner.errors import InputError
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.stages import Loops
from calrunner.planning.advice import improvements
from calrunner.planning.arranging.wiring import wiring
from calrunner.planning.choosing.selection import Selection
from calrunner.planning.planner import Planner

_MOST_SHOWN = 5


class Forecast:
    """With no `points`, those that the procedure lists."""

    def __init__(
        self,
        definitions: Definitions,
        day: date,
        use: Mapping[str, str],
        points: Sequence[str],
        only: Sequence[str] = (),
        unticked: Collection[str] = (),
    ) -> None:
        self.definitions = definitions
        self._planner = Planner(definitions, day)
        selection = Selection(self._planner, use, points, only, unticked)
        planned = [predicted.point for predicted in selection.points]
        plan = self._planner.plan(
            planned, selection.checks, selection.not_covered, selection.not_asked_for
        )
        self.plan = replace(plan, gives_all_instructions=not points)
        self.predictions = [predicted.prediction for predicted in selection.points]
        self.problems = selection.problems
        self.link_problems = _link_problems(self.plan, definitions.equipment)

    @property
    def all_problems(self) -> list[str]:
        return self.link_problems + self.problems

    @property
    def refusal(self) -> str:
        lines = self.all_problems[:_MOST_SHOWN]
        if more := len(self.all_problems) - len(lines):
            lines.append(f"and {more} more, which 'calrunner plan --json' lists")
        if self.problems and self.predictions:
            lines.append("Mend that, or name the points that you want with --points.")
        return "\n".join(lines)

    def as_json(self) -> dict[str, Any]:
        plan = self.plan
        points = []
        for point, prediction in zip(plan.points, self.predictions, strict=True):
            better = list(map(asdict, improvements(self._planner, point)))
            points.append(prediction.as_json() | {"seconds": point.seconds, "improvements": better})
        changes = []
        before: Loops = ()
        for change in plan.lead_changes:
            leads = wiring(self.definitions.equipment, change.loops, before).leads
            changes.append({"before": change.before.full_label, "leads": list(map(str, leads))})
            before = change.loops
        checks = [{"id": check.id, "text": check.text, "passed": None} for check in plan.checks]
        not_covered = list(map(asdict, plan.not_covered))
        methods = [plan.method_of(point) for point in plan.points] or plan.methods
        return {
            "run": None,
            "folder": None,
            "simulated": plan.simulated,
            "status": "refused" if self.all_problems else "planned",
            "verdict": None,
            "mark": "SIMULATED" if plan.simulated else None,
            "procedure": plan.name,
            "title": plan.title,
            "points": points,
            "lead_changes": changes,
            "seconds": plan.seconds,
            "in_tolerance": methods[0].in_tolerance if methods else Decision().in_tolerance,
            "checks": checks,
            "not_covered": not_covered,
            "left_out": not_covered,
            "problems": self.all_problems,
            "warnings": plan.warnings,
        }


def units_of(plan: RunPlan, equipment: Equipment) -> list[str]:
    """Those that take part, and every other source, which must be off when leads are moved."""
    units = [participant.unit for participant in plan.participants]
    units += [name for name, instrument in equipment.instruments.items() if instrument.sources]
    return list(dict.fromkeys(filter(None, [*units, plan.conditions.thermometer])))


def _link_problems(plan: RunPlan, equipment: Equipment) -> list[str]:
    bench = equipment.bench
    problems = []
    for unit in units_of(plan, equipment):
        if not bench.units[unit].address or bench.simulation:
            continue
        try:
            is_bus = transport_for(bench, unit, {}).is_bus
            if driver_class(equipment.instruments[unit]).needs_bus and not is_bus:
                cause = f"the {equipment.describe(unit)} needs GPIB or VXI-11, not a port or socket"
                raise bench.document.error(("units", unit, "address"), cause)
        except InputError as error:
            problems.append(str(error))
    return problems

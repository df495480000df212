"""What would most reduce a point's uncertainty."""

from contextlib import suppress
from dataclasses import dataclass, replace

from calrunner.definitions.names import DUT
from calrunner.evaluation.inputs import Inputs, expected
from calrunner.parsing.quantities import parse_quantity
from calrunner.planned.steps import PlannedPoint
from calrunner.planning.arranging.ratings import Unfit
from calrunner.planning.planner import Planner
from calrunner.planning.point import plan_point
from calrunner.uncertainty.budget import Budget
from calrunner.uncertainty.result import evaluate

# A term is worth removing if it makes up this much of the variance.
_LARGE = 0.05


@dataclass(frozen=True)
class Improvement:
    change: str
    U: float


def improvements(planner: Planner, point: PlannedPoint) -> list[Improvement]:
    """U with the 90-day specification, and then with each large term removed."""
    method = planner.methods[point.method]
    stated = planner.definitions.methods[point.method].procedure.inputs

    def budget_of(planned: PlannedPoint) -> Budget:
        return Inputs(method, planned, expected(planned)).budget(method.measurand)

    budget = budget_of(point)
    present = evaluate(budget, with_cautions=False)
    options = []
    with suppress(Unfit):  # not every data sheet has that column
        shorter = {"interval": parse_quantity("90 days")}
        entries = {name: entry.model_copy(update=shorter) for name, entry in stated.items()}
        arranger = planner.arranger(point.method, point.cast)
        planned = plan_point(arranger, point.assignment, planner.day, entries)
        sooner = evaluate(budget_of(planned), with_cautions=False).U
        if sooner < present.U:
            standards = [unit for role, unit in arranger.units.items() if role != DUT]
            dates = [unit.certificate.date for unit in standards if unit.certificate]
            change = "the 90-day specification"
            if any((planner.day - day).days > 90 for day in dates):
                change += " (it needs a recalibration)"
            options.append(Improvement(change, sooner))
    for line in present.largest:
        if present.share(line) >= _LARGE:
            inputs = tuple(
                replace(quantity, u=0.0) if quantity.name == line.name else quantity
                for quantity in budget.inputs
            )
            without = evaluate(replace(budget, inputs=inputs), with_cautions=False)
            options.append(Improvement(f"no {line.name}", without.U))
    return options

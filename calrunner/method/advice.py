"""What would most reduce a point's uncertainty."""

from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

from calrunner.definitions.loading import Definitions
from calrunner.definitions.quantities import parse_quantity
from calrunner.method.arrangement import Assignment, arrange
from calrunner.method.limits import Unfit
from calrunner.method.terms import Terms, expected
from calrunner.uncertainty.result import evaluate

# A term is worth removing if it makes up this much of the variance.
_LARGE = 0.05


@dataclass(frozen=True)
class Improvement:
    change: str
    U: float


def improvements(definitions: Definitions, assignment: Assignment, day: date) -> list[Improvement]:
    """U with the 90-day specification, and then with each large term removed."""
    procedure, stages = definitions.procedure, arrange(definitions, assignment)
    shorter = {"interval": parse_quantity("90 days")}
    budget = (
        Terms(definitions, stages, expected(stages), day)
        .gather(procedure.inputs)
        .budget(procedure.result)
    )
    present, found = evaluate(budget), []
    with suppress(Unfit):  # not every data sheet has that column
        entries = {name: each.model_copy(update=shorter) for name, each in procedure.inputs.items()}
        terms = Terms(definitions, stages, expected(stages), day).gather(entries)
        sooner = evaluate(terms.budget(procedure.result)).U
        if sooner < present.U:
            found.append(Improvement("the 90-day specification", sooner))
    for line in present.largest:
        if present.share(line) >= _LARGE:
            inputs = tuple(replace(i, u=0.0) if i.name == line.name else i for i in budget.inputs)
            without = evaluate(replace(budget, inputs=inputs))
            found.append(Improvement(f"no {line.name}", without.U))
    return found

"""Check that a model's dimensions agree."""

from collections.abc import Callable, Mapping

import numpy as np

from calrunner.uncertainty.errors import BudgetError
from calrunner.uncertainty.model import Apply, Model

# The exponents of the base units, in an order of the caller's choosing.
Dimension = tuple[float, ...]


def dimensions_of(
    model: Model,
    inputs: Mapping[str, Dimension],
    number: Dimension,
    describe: Callable[[Dimension], str],
) -> dict[str, Dimension]:
    """The dimension of each line. `number` is that of a plain number."""
    dimensions: list[Dimension] = []
    constants: list[float | None] = []  # an exponent must be known before any input is
    for step in model.steps:
        if not isinstance(step, Apply):
            dimensions.append(inputs[step] if isinstance(step, str) else number)
            constants.append(None if isinstance(step, str) else step)
            continue
        known = [constants[index] for index in step.arguments]
        given = [dimensions[index] for index in step.arguments]
        dimension = _follow(step, given, known[-1], number)
        if dimension is None:
            operands = " and ".join(describe(operand) for operand in given)
            raise BudgetError(
                f"the units do not agree: '{step.operation.symbol}' cannot take {operands}",
                step.line,
            )
        dimensions.append(tuple(round(exponent, 9) + 0.0 for exponent in dimension))
        with np.errstate(all="ignore"):
            constants.append(None if None in known else float(step.operation.function(*known)))
    return {name: dimensions[index] for name, index in model.results.items()}


def _follow(
    step: Apply, given: list[Dimension], exponent: float | None, number: Dimension
) -> Dimension | None:
    first, last = given[0], given[-1]
    match step.operation.rule:
        case "same":
            return first if first == last else None
        case "angle":
            return number if first == last else None
        case "product":
            return tuple(a + b for a, b in zip(first, last, strict=True))
        case "quotient":
            return tuple(a - b for a, b in zip(first, last, strict=True))
        case "root":
            return tuple(a / 2 for a in first)
        case "power" if exponent is not None:
            return tuple(a * exponent for a in first)
        case _:
            return number if first == last == number else None

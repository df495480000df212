"""Sort a budget's inputs into sets that are independent of each other."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from calrunner.uncertainty.budget import Budget, Input
from calrunner.uncertainty.errors import BudgetError


@dataclass(frozen=True)
class Ensemble:
    """Inputs that vary together, with their correlation matrix."""

    inputs: tuple[Input, ...]
    matrix: NDArray[np.float64]
    simultaneous: bool = False

    @property
    def dof(self) -> float:
        return min(quantity.dof for quantity in self.inputs)

    @property
    def root(self) -> NDArray[np.float64]:
        """A matrix R with R·Rᵀ = `matrix`. Unlike Cholesky's, it exists for a singular one."""
        if len(self.inputs) == 1:
            return self.matrix
        values, vectors = np.linalg.eigh(self.matrix)
        return np.asarray(vectors * np.sqrt(np.where(values < 1e-14, 0, values)))


def ensembles(budget: Budget) -> list[Ensemble]:
    """Every input that is not reduced, in exactly one ensemble."""
    _check_ties(budget)
    inputs = budget.by_name
    simultaneous = [
        _from_readings([inputs[name] for name in group]) for group in budget.simultaneous
    ]
    tied = {name for group in budget.simultaneous + budget.reduction for name in group}
    groups = [[name] for name in inputs if name not in tied]
    for first, second, r in budget.correlations:
        joined = [group for group in groups if first in group or second in group]
        if r and len(joined) == 2:
            joined[0].extend(joined[1])
            groups.remove(joined[1])
    return simultaneous + [
        _from_stated([inputs[name] for name in group], budget) for group in groups
    ]


def _bad_tie(message: str, about: str = "correlations") -> BudgetError:
    return BudgetError(message, about=about)


def _check_ties(budget: Budget) -> None:
    inputs = budget.by_name
    groups = budget.simultaneous + budget.reduction
    stated = {name for first, second, _ in budget.correlations for name in (first, second)}
    for name, count in Counter([*stated, *(name for group in groups for name in group)]).items():
        if name not in inputs:
            raise _bad_tie(f"{name} is tied to another input but has no uncertainty of its own")
        if count > 1:
            raise _bad_tie(f"{name} may be in only one of correlations, simultaneous and reduction")
    for group in groups:
        counts = {len(inputs[name].readings) for name in group}
        if len(counts) != 1 or 0 in counts:
            about = "reduction" if group in budget.reduction else "simultaneous"
            raise _bad_tie(f"{', '.join(group)} need the same number of readings each", about)
    seen = set()
    for first, second, r in budget.correlations:
        if first == second or frozenset((first, second)) in seen:
            raise _bad_tie(f"the correlation of {first} and {second} is stated twice")
        if not -1 <= r <= 1:
            raise _bad_tie(f"the correlation of {first} and {second} must be from -1 to 1")
        seen.add(frozenset((first, second)))


def _from_readings(inputs: list[Input]) -> Ensemble:
    """The sample correlation (GUM 5.2.3); steady readings correlate with nothing."""
    deviations = np.array([np.subtract(quantity.readings, quantity.value) for quantity in inputs])
    lengths = np.linalg.norm(deviations, axis=1, keepdims=True)
    directions = deviations / np.where(lengths > 0, lengths, 1)
    matrix = directions @ directions.T
    np.fill_diagonal(matrix, 1)
    return Ensemble(tuple(inputs), matrix, simultaneous=True)


def _from_stated(inputs: list[Input], budget: Budget) -> Ensemble:
    place = {quantity.name: index for index, quantity in enumerate(inputs)}
    matrix = np.eye(len(inputs))
    for first, second, r in budget.correlations:
        if first in place and second in place:
            matrix[place[first], place[second]] = matrix[place[second], place[first]] = r
    if len(inputs) > 2 and np.linalg.eigvalsh(matrix)[0] < -1e-12:
        raise _bad_tie(
            f"the correlations of {', '.join(place)} are impossible together: "
            "their matrix is not positive semi-definite"
        )
    return Ensemble(tuple(inputs), matrix)

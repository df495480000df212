"""The law of propagation of uncertainty (GUM 5), in SI units."""

import math
from dataclasses import dataclass

import numpy as np

from calrunner.uncertainty.budget import Budget, Input, type_a
from calrunner.uncertainty.correlation import Ensemble, ensembles
from calrunner.uncertainty.errors import BudgetError
from calrunner.uncertainty.student import coverage_factor


@dataclass(frozen=True)
class Contribution:
    input: Input
    sensitivity: float

    @property
    def contribution(self) -> float:
        return abs(self.sensitivity) * self.input.u


@dataclass(frozen=True)
class FirstOrder:
    """`reduced` holds, for each reduction, the model's results reading by reading."""

    value: float
    u: float
    dof: float
    k: float
    terms: tuple[Contribution, ...]
    ensembles: tuple[Ensemble, ...]
    reduced: tuple[Input, ...]


def propagate(budget: Budget) -> FirstOrder:
    independent = ensembles(budget)
    value, slopes, reduced = _linearise(budget)
    used = {quantity.name for group in independent for quantity in group.inputs} & slopes.keys()
    terms = [Contribution(quantity, 1.0) for quantity in reduced]
    for quantity in budget.inputs:
        if quantity.name in used:
            slope = slopes[quantity.name]
            if quantity.u and not math.isfinite(slope):
                raise BudgetError(f"the model has no derivative by {quantity.name} at these values")
            terms.append(Contribution(quantity, slope if math.isfinite(slope) else 0))

    signed = {term.input.name: term.sensitivity * term.input.u for term in terms}
    parts = [(quantity.u, quantity.dof) for quantity in reduced]
    for group in independent:
        vector = np.array([signed.get(quantity.name, 0.0) for quantity in group.inputs])
        parts.append((math.hypot(*(vector @ group.root)), group.dof))
    u = math.hypot(*(part for part, _ in parts))
    if not math.isfinite(u):
        raise BudgetError("the uncertainty is too large to be calculated")
    dof = _welch_satterthwaite(parts, u)
    k = budget.coverage.k or coverage_factor(budget.coverage.level, dof)
    return FirstOrder(value, u, dof, k, tuple(terms), tuple(independent), tuple(reduced))


def _linearise(budget: Budget) -> tuple[float, dict[str, float], list[Input]]:
    """The value and sensitivities, averaged reading by reading over each reduction."""
    model, inputs = budget.model, budget.by_name
    centre, centre_slopes = model.differentiate(budget.values)
    _require_finite(centre, model.name)
    value = float(centre)
    slopes = {name: float(sensitivity) for name, sensitivity in centre_slopes.items()}
    reduced = []
    for group in budget.reduction:
        if not slopes.keys() & set(group):
            continue
        rows = {name: np.array(inputs[name].readings) for name in group}
        results, row_slopes = model.differentiate(budget.values | rows)
        _require_finite(results, model.name)
        sources = "; ".join(dict.fromkeys(inputs[name].source for name in group))
        source = f"{model.name} reading by reading, from {sources}"
        reduced.append(type_a(", ".join(group), results.tolist(), source, budget.unit))
        value += reduced[-1].value - float(centre)
        for name, slope in row_slopes.items():
            slopes[name] += float(np.mean(slope)) - float(centre_slopes[name])
    return value, slopes, reduced


def _require_finite(results: float, name: str) -> None:
    if not np.all(np.isfinite(results)):
        raise BudgetError(
            f"{name} cannot be calculated from these values: look for a division by zero, "
            "or a root or logarithm of a negative number"
        )


def _welch_satterthwaite(parts: list[tuple[float, float]], u: float) -> float:
    """GUM G.4.1, with each ensemble as one part (Willink, Metrologia 44, 340)."""
    weight = math.fsum((part / u) ** 4 / dof for part, dof in parts) if u else 0.0
    return 1 / weight if weight > 1e-300 else math.inf

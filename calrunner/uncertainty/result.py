"""Evaluate a budget into the result that is shown and stored."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from calrunner.uncertainty import rounding
from calrunner.uncertainty.budget import Budget, DisplayUnit
from calrunner.uncertainty.cautions import Caution, about_first_order, about_readings
from calrunner.uncertainty.first_order import Contribution, propagate
from calrunner.uncertainty.monte_carlo import MonteCarlo, monte_carlo, without_variance
from calrunner.uncertainty.student import coverage_probability


@dataclass(frozen=True)
class Line:
    """A line of the budget: `value` and `u` in its own `unit`, `contribution` in the result's."""

    name: str
    value: float
    unit: str
    u: float
    distribution: str
    dof: float | None
    sensitivity: float
    contribution: float
    source: str


@dataclass(frozen=True)
class Result:
    """A measurand with its uncertainty, in `unit`. `dof` is None when it is infinite."""

    name: str
    value: float
    unit: str
    u: float
    dof: float | None
    k: float
    U: float
    probability: float
    reported: dict[str, str]
    budget: list[Line]
    monte_carlo: MonteCarlo | None
    cautions: list[Caution]

    @property
    def warnings(self) -> list[str]:
        return list(map(str, self.cautions))

    def as_json(self) -> dict[str, Any]:
        data = asdict(self)
        del data["cautions"]
        return data | {"warnings": self.warnings}

    @property
    def largest(self) -> list[Line]:
        """The lines that contribute, largest first."""
        lines = [line for line in self.budget if line.contribution]
        return sorted(lines, key=lambda line: -line.contribution)

    def share(self, line: Line) -> float:
        """The line's part of the summed squares of all contributions."""
        total = math.hypot(*(other.contribution for other in self.budget))
        return (line.contribution / total) ** 2 if total else 0.0


def evaluate(
    budget: Budget, floor: float = 0.0, trials: MonteCarlo | None = None, with_cautions: bool = True
) -> Result:
    """U is never less than `floor`, the lab's CMC. `trials` is a Monte Carlo run to include."""
    first = propagate(budget)
    unit = budget.unit
    value, u, k = unit.value(first.value), unit.difference(first.u), first.k
    cautions = about_readings(first) if with_cautions else []
    probability = budget.coverage.level
    if budget.coverage.monte_carlo:
        trials = trials or monte_carlo(budget)
        low, high = getattr(trials, budget.coverage.monte_carlo)
        if not without_variance(first):
            value, u = trials.value, trials.u
        # A certificate states ± U, which must hold the whole of a lopsided interval.
        if u:
            k = max(value - low, high - value) / u
    else:
        if with_cautions:
            cautions += about_first_order(budget, first)
        probability = budget.coverage.probability or coverage_probability(k, first.dof)
    floor = unit.difference(floor)
    if floor > k * u:
        text = f"U is raised to the lab's CMC from the calculated {k * u:.3g} {unit.symbol}"
        cautions.append(Caution(text.strip()))
    if trials:
        cautions += map(Caution, trials.warnings)
    return Result(
        name=budget.model.name,
        value=value,
        unit=unit.symbol,
        u=u,
        dof=_finite(first.dof),
        k=k,
        U=max(k * u, floor),
        probability=probability,
        reported=rounding.report(value, k * u, floor),
        budget=[_line(term, unit) for term in first.terms],
        monte_carlo=trials,
        cautions=cautions,
    )


def _line(term: Contribution, unit: DisplayUnit) -> Line:
    quantity = term.input
    return Line(
        name=quantity.name,
        value=quantity.unit.value(quantity.value),
        unit=quantity.unit.symbol,
        u=quantity.unit.difference(quantity.u),
        distribution=quantity.distribution,
        dof=_finite(quantity.dof),
        sensitivity=term.sensitivity * quantity.unit.scale / unit.scale + 0.0,
        contribution=unit.difference(term.contribution),
        source=quantity.source,
    )


def _finite(dof: float) -> float | None:
    return dof if math.isfinite(dof) else None

"""Cheap signs that a first-order result should not be taken on trust."""

import math
from dataclasses import dataclass

import numpy as np

from calrunner.uncertainty.budget import Budget
from calrunner.uncertainty.first_order import FirstOrder
from calrunner.uncertainty.screening import screen

_REMEDY = "set 'monte_carlo: symmetric' under coverage to use the Monte Carlo interval"
ON_THE_SAFE_SIDE = "one limit makes up most of the uncertainty, so U is on the safe side"
# EA-4/02 5.3 allows a fixed k from ten readings on. Their 9 can come out as 8.999999999999998.
_FEW = 8.999


@dataclass(frozen=True)
class Caution:
    """A warning about a result, in parts, so that each page can say as much as its reader needs.

    `about` is an input. `remedy` is for the author of the procedure, and `for_customer` stands in
    place of the text on a certificate. One that `is_minor` is left out where space is short.
    """

    text: str
    about: str = ""
    remedy: str = ""
    for_customer: str = ""
    is_minor: bool = False

    @property
    def finding(self) -> str:
        return f"{self.about}: {self.text}" if self.about else self.text

    def __str__(self) -> str:
        return f"{self.finding}; {self.remedy}" if self.remedy else self.finding


def about_readings(first: FirstOrder) -> list[Caution]:
    inputs = [term.input for term in first.terms]
    return [
        Caution(text, read.name) for read in inputs for text in screen(read.readings, read.step)
    ]


def about_first_order(budget: Budget, first: FirstOrder) -> list[Caution]:
    cautions = []
    if first.u == 0:
        text = "the first-order uncertainty is zero: is a term such as resolution missing?"
        cautions.append(Caution(text))
    if budget.coverage.k and first.dof < _FEW:
        text = f"with fewer than 9 degrees of freedom, k = {first.k:g} covers less than it seems to"
        remedy = "set 'probability: 0.95' under coverage to take k from Student's t"
        cautions.append(Caution(text, remedy=remedy))
    for term in first.terms:
        rest = math.sqrt(max(first.u**2 - term.contribution**2, 0))
        # EA-4/02 S9: the rest together at most 0.3 of the dominant term.
        if term.input.distribution == "rectangular" and rest <= 0.3 * term.contribution > 0:
            text = (
                f"the rectangular term {term.input.name} dominates, so the result is not normal "
                f"and k = {first.k:.3g} overstates the interval"
            )
            cautions.append(Caution(text, "", _REMEDY, ON_THE_SAFE_SIDE, is_minor=True))
    curvature, names = _second_order(budget, first)
    if math.hypot(first.u, curvature) > 1.05 * first.u:
        text = (
            f"the model is not linear in {names} here (a sensitivity vanishes or changes), "
            "so first order understates u"
        )
        cautions.append(Caution(text, remedy=_REMEDY))
    for group in first.ensembles:
        if len(group.inputs) > 1 and not group.simultaneous and math.isfinite(group.dof):
            names = ", ".join(correlated.name for correlated in group.inputs)
            text = (
                f"Welch-Satterthwaite does not hold for the correlated inputs {names}: "
                "the fewest degrees of freedom among them are used"
            )
            cautions.append(Caution(text))
    return cautions


def _second_order(budget: Budget, first: FirstOrder) -> tuple[float, str]:
    """The leading higher-order term of GUM 5.1.2, and the inputs that give most of it."""
    inputs = [term.input for term in first.terms if term.input.u and term.input in budget.inputs]
    if not inputs:
        return 0.0, ""
    u = np.array([quantity.u for quantity in inputs])
    steps = np.hstack([np.diag(u), -np.diag(u)])
    moved = {
        quantity.name: quantity.value + row for quantity, row in zip(inputs, steps, strict=True)
    }
    _, slopes = budget.model.differentiate(budget.values | moved)
    table = np.array([np.broadcast_to(slopes[quantity.name], 2 * len(u)) for quantity in inputs])
    with np.errstate(all="ignore"):
        # Entry (i, j) is ∂²f/∂xi∂xj · ui · uj.
        hessian = (table[:, : len(u)] - table[:, len(u) :]) / 2 * u[:, None]
        hessian = np.where(np.isfinite(hessian), np.abs(hessian), np.inf)
        size = float(np.linalg.norm(hessian)) / math.sqrt(2)
    worst = np.unravel_index(np.argmax(hessian), hessian.shape)
    return size, " and ".join(dict.fromkeys(inputs[index].name for index in worst))

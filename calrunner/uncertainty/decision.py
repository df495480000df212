"""Decision rules (ILAC G8, ANSI/NCSL Z540.3) and the risks that go with them."""

import math
import sys
from enum import StrEnum
from functools import cache
from statistics import NormalDist
from typing import Literal

import numpy as np

Rule = Literal["simple", "guarded", "four-state", "method-6", "rss"]


class Verdict(StrEnum):
    """From best to worst."""

    PASS = "pass"
    CONDITIONAL_PASS = "conditional pass"
    CONDITIONAL_FAIL = "conditional fail"
    FAIL = "fail"

    @property
    def failed(self) -> bool:
        return self in (Verdict.CONDITIONAL_FAIL, Verdict.FAIL)


def acceptance_limit(rule: Rule, tolerance: float, expanded: float, guard: float = 1.0) -> float:
    """The largest |error| that passes; negative when nothing can. The guard band is guard × U."""
    if rule == "simple" or expanded == 0:
        return tolerance
    if rule == "rss":
        return math.sqrt(tolerance**2 - expanded**2) if tolerance > expanded else -expanded
    if rule == "method-6":
        # Dobbert's multiplier turns negative above a TUR of 4.59, where no band is needed.
        guard = max(1.04 - (tolerance / expanded) ** 0.38 * math.exp(-0.54), 0.0)
    return tolerance - guard * expanded


def judge(rule: Rule, error: float, tolerance: float, acceptance: float, size: float) -> Verdict:
    """A result on a limit is inside it. `size` is that of the numbers that gave the error."""
    return judge_one_side(
        rule, abs(error) - tolerance, tolerance - acceptance, max(abs(size), tolerance)
    )


def judge_one_side(rule: Rule, beyond: float, band: float, size: float) -> Verdict:
    """`beyond` is how far the result lies outside the limit, and `band` the guard band."""
    # 10.001 - 10 is not 0.001 in binary: forgive the rounding of the subtraction, and no more.
    beyond -= 8 * sys.float_info.epsilon * size
    if beyond <= -band:
        return Verdict.PASS
    if rule == "four-state" and beyond <= 0:
        return Verdict.CONDITIONAL_PASS
    if rule == "four-state" and beyond <= band:
        return Verdict.CONDITIONAL_FAIL
    return Verdict.FAIL


def risk_beyond(error: float, lower: float | None, upper: float | None, u: float) -> float:
    """The probability that the true error is outside its limits, given this result."""
    distances = []
    if lower is not None:
        distances.append(lower - error)
    if upper is not None:
        distances.append(error - upper)
    return sum(_below(distance / u) if u else float(distance > 0) for distance in distances)


def global_risks(
    tolerance: float, u: float, acceptance: float, in_tolerance: float
) -> tuple[float, float]:
    """The probabilities of false accept and false reject (Z540.3) over a population of units.

    `in_tolerance` is the share of units that arrive within tolerance.
    """
    if acceptance <= 0:
        return 0.0, in_tolerance
    if u == 0:
        return 0.0, 0.0
    units = NormalDist(0, tolerance / NormalDist().inv_cdf((1 + in_tolerance) / 2))

    def accepted(start: float, end: float) -> float:
        """The share of all units that have a true |error| in this span and are accepted."""
        half = max(end - start, 0) / 2
        total = 0.0
        for node, weight in _quadrature():
            x = start + half * (node + 1)
            chance = _below((acceptance - x) / u) - _below((-acceptance - x) / u)
            total += weight * units.pdf(x) * chance
        return 2 * half * total

    # Acceptance changes only within 8 u of its limit, so that stretch gets a span of its own.
    edge = max(acceptance - 8 * u, 0)
    false_accept = accepted(tolerance, min(acceptance + 8 * u, 9 * units.stdev))
    true_accept = accepted(0, edge) + accepted(edge, min(acceptance + 8 * u, tolerance))
    return false_accept, max(in_tolerance - true_accept, 0.0)


def _below(z: float) -> float:
    return math.erfc(-z / math.sqrt(2)) / 2


@cache
def _quadrature() -> list[tuple[float, float]]:
    nodes, weights = np.polynomial.legendre.leggauss(48)
    return list(zip(nodes.tolist(), weights.tolist(), strict=True))

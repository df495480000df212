"""Student's t. scipy is slow to import, so it is loaded only when it is needed."""

import math
from statistics import NormalDist


def coverage_factor(probability: float, dof: float) -> float:
    """The two-sided quantile at the degrees of freedom rounded down (GUM G.4.1)."""
    upper = (1 + probability) / 2
    if math.isinf(dof):
        return NormalDist().inv_cdf(upper)
    from scipy.special import stdtrit

    return float(stdtrit(_rounded_down(dof), upper))


def coverage_probability(k: float, dof: float) -> float:
    """What ±k covers. From 100 degrees of freedom on, t is within 0.3 % of normal at k = 2."""
    if dof >= 100:
        return math.erf(k / math.sqrt(2))
    from scipy.special import stdtr

    return 2 * float(stdtr(_rounded_down(dof), k)) - 1


def _rounded_down(dof: float) -> float:
    # A whole number of degrees of freedom can come out of the formula as 8.999999999999998.
    return max(1.0, float(math.floor(dof * (1 + 1e-12))))


def is_significant(t: float, dof: int, level: float) -> bool:
    """Whether chance alone gives so large a |t| less often than `level`."""
    # t has wider tails than the normal distribution, which settles most cases cheaply.
    if abs(t) <= coverage_factor(1 - level, math.inf):
        return False
    return abs(t) > coverage_factor(1 - level, dof)

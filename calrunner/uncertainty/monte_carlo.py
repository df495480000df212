"""Propagation of distributions (JCGM 101)."""

import math
import os
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass
from itertools import repeat

import numpy as np

from calrunner.uncertainty.budget import DIVISORS, Budget, Input
from calrunner.uncertainty.errors import BudgetError
from calrunner.uncertainty.first_order import FirstOrder, propagate
from calrunner.uncertainty.rounding import significant
from calrunner.uncertainty.trials import BLOCK, Block, Interval, Sampler, summarise

TRIALS = 1_000_000
MAX_TRIALS = 100_000_000
MAX_ADAPTIVE_TRIALS = 10_000_000
SEED = 1
_BLOCKS_A_BATCH = 2


@dataclass(frozen=True)
class MonteCarlo:
    """`outside_domain` counts the trials for which the model had no value."""

    value: float
    u: float
    symmetric: Interval
    shortest: Interval
    trials: int
    validates_first_order: bool
    probability: float
    seed: int
    outside_domain: int
    warnings: list[str]


def monte_carlo(
    budget: Budget, trials: int | None = TRIALS, seed: int = SEED, threads: int | None = None
) -> MonteCarlo:
    """Results in the budget's unit. With `trials` None, go on until they are stable."""
    level = budget.coverage.level
    fewest = max(100, math.ceil(5 / max(1 - level, 1e-12)))
    if trials is not None and not fewest <= trials <= MAX_TRIALS:
        raise BudgetError(f"the number of trials must be from {fewest} to {MAX_TRIALS}")
    if seed < 0:
        raise BudgetError("the seed must not be negative")
    first = propagate(budget)
    warnings = _cautions(first)
    sampler = Sampler(budget, first, seed)
    with ThreadPoolExecutor(threads or min(os.cpu_count() or 1, 4)) as pool:
        if trials is None:
            blocks, stable = _until_stable(sampler, pool, level)
            trials = len(blocks) * BLOCK
            if not stable:
                warnings.append(f"the results were not yet stable after {trials} trials")
        else:
            sizes = [min(BLOCK, trials - start) for start in range(0, trials, BLOCK)]
            blocks = list(pool.map(sampler.block, range(len(sizes)), sizes))
    summary = summarise(blocks, level)
    outside = trials - sum(block.valid for block in blocks)
    if outside:
        warnings.append(
            f"{outside} of {trials} trials fell outside the model's domain; "
            "the figures describe only the rest"
        )
    # JCGM 101 8.2: both ends of y ± U must agree with the symmetric interval.
    low, high = summary.symmetric
    miss = max(abs(low + first.k * first.u), abs(high - first.k * first.u))
    holds = not outside and miss <= _numerical_tolerance(first.u)
    if not holds and not budget.coverage.monte_carlo:
        warnings.append(
            "Monte Carlo does not validate the first-order interval to two digits (JCGM 101 8.2)"
        )

    def shown(deviation: float) -> float:
        return budget.unit.value(first.value + deviation)

    return MonteCarlo(
        value=shown(summary.mean),
        u=budget.unit.difference(summary.u),
        symmetric=(shown(low), shown(high)),
        shortest=(shown(summary.shortest[0]), shown(summary.shortest[1])),
        trials=trials,
        validates_first_order=holds,
        probability=level,
        seed=seed,
        outside_domain=outside,
        warnings=warnings,
    )


def _until_stable(sampler: Sampler, pool: Executor, level: float) -> tuple[list[Block], bool]:
    """The adaptive procedure of JCGM 101 7.9, to a fifth of the tolerance as 8.2 advises."""
    blocks: list[Block] = []
    figures = []
    while len(blocks) * BLOCK < MAX_ADAPTIVE_TRIALS:
        numbers = range(len(blocks), len(blocks) + _BLOCKS_A_BATCH)
        blocks += pool.map(sampler.block, numbers, repeat(BLOCK))
        batch = summarise(blocks[-_BLOCKS_A_BATCH:], level)
        figures.append((batch.mean, batch.u, *batch.symmetric))
        if len(figures) >= 5:  # fewer can agree by luck
            scatter = np.std(figures, axis=0, ddof=1) / math.sqrt(len(figures))
            if 2 * scatter.max() <= _numerical_tolerance(batch.u) / 5:
                return blocks, True
    return blocks, False


def _numerical_tolerance(u: float) -> float:
    """Half a unit in the second significant digit of u (JCGM 101 7.9.2)."""
    return 0.5 * 10.0 ** (significant(u).adjusted() - 1) if u else 0.0


def without_variance(first: FirstOrder) -> list[Input]:
    """The inputs whose t-distribution is so wide that the trials' mean and u never settle."""
    inputs = (term.input for term in first.terms if term.contribution)
    return [
        quantity
        for quantity in inputs
        if quantity.dof <= 2 and quantity.distribution not in DIVISORS
    ]


def _cautions(first: FirstOrder) -> list[str]:
    cautions = [
        f"{quantity.name} has {quantity.dof:g} degrees of freedom, so its t-distribution has no "
        "variance: trust the Monte Carlo intervals, not its value or u"
        for quantity in without_variance(first)
    ]
    cautions += [
        f"{quantity.name} is correlated and {quantity.distribution}: it is drawn through a "
        "Gaussian copula, which weakens its correlations slightly"
        for group in first.ensembles
        for quantity in group.inputs
        if len(group.inputs) > 1 and quantity.distribution in DIVISORS
    ]
    return cautions

"""Make Monte Carlo trials in blocks, and keep only what matters of each.

Each block has a random stream of its own, so a seed gives the same result however many threads
share the work.
"""

import math
import threading
from dataclasses import dataclass, replace

import numpy as np

from calrunner.uncertainty.budget import Budget
from calrunner.uncertainty.errors import BudgetError
from calrunner.uncertainty.first_order import FirstOrder
from calrunner.uncertainty.model import Apply, Model
from calrunner.uncertainty.sampling import Draws, draw, draw_together

# Smaller blocks keep the threads waiting on the interpreter; larger ones gain nothing.
BLOCK = 100_000

Interval = tuple[float, float]


@dataclass(frozen=True)
class Block:
    """Sums over the trials that have a value, and enough of each tail for any interval."""

    trials: int
    valid: int
    total: float
    squares: float
    lows: Draws
    highs: Draws


@dataclass(frozen=True)
class TrialSummary:
    mean: float
    u: float
    symmetric: Interval
    shortest: Interval


class Sampler:
    """Trials are deviations from the first-order value, so that their sums keep their digits."""

    def __init__(self, budget: Budget, first: FirstOrder, seed: int) -> None:
        self._model, self._values, self._seed = budget.model, budget.values, seed
        self._outside = 1 - budget.coverage.level
        self._centre = float(budget.model.evaluate(budget.values))
        self._tied = [group for group in first.ensembles if len(group.inputs) > 1]
        alone = (group.inputs[0] for group in first.ensembles if len(group.inputs) == 1)
        self._alone = {quantity.name: quantity for quantity in alone if quantity.u}
        self._scatter = [replace(quantity, value=0.0) for quantity in first.reduced]
        self._slots = _slots(budget.model)
        self._workspace = threading.local()

    def block(self, number: int, size: int) -> Block:
        with np.errstate(all="ignore"):
            random = np.random.Generator(np.random.SFC64([self._seed, number]))
            deviations = self._deviations(random, size)
            total = float(deviations.sum())
            if not math.isfinite(total):
                deviations = deviations[np.isfinite(deviations)]
                total = float(deviations.sum())
            squares = float(np.einsum("i,i", deviations, deviations))
        # Ten standard deviations more than this block's share of a tail: it never needs more.
        valid = len(deviations)
        share = self._outside * valid
        kept = min(math.ceil(share + 10 * math.sqrt(share) + 20), valid)
        if not kept:
            return Block(size, 0, 0.0, 0.0, deviations, deviations)
        deviations.partition(kept - 1)
        lows = deviations[:kept].copy()
        deviations.partition(valid - kept)
        return Block(size, valid, total, squares, lows, deviations[valid - kept :].copy())

    def _deviations(self, random: np.random.Generator, size: int) -> Draws:
        if not hasattr(self._workspace, "arrays"):
            self._workspace.arrays = np.empty((max(self._slots) + 1, BLOCK))
        given: dict[str, float | Draws] = dict(self._values)
        for group in self._tied:
            given |= draw_together(group, random, size)
        results: list[float | Draws] = []
        for step, slot in zip(self._model.steps, self._slots, strict=True):
            out: Draws = self._workspace.arrays[slot, :size]
            if isinstance(step, Apply):
                arguments = [results[index] for index in step.arguments]
                results.append(step.operation.function(*arguments, out=out))
            elif isinstance(step, float):
                results.append(step)
            elif step in self._alone:
                results.append(draw(self._alone[step], random, out))
            else:
                results.append(given[step])
        out -= self._centre
        for quantity in self._scatter:
            out += draw(quantity, random, np.empty(size))
        return out


def _slots(model: Model) -> list[int]:
    """Which array each step writes to. One is reused as soon as no later step reads it."""
    last_use = {
        argument: index
        for index, step in enumerate(model.steps)
        if isinstance(step, Apply)
        for argument in step.arguments
    }
    slots: list[int] = []
    free: list[int] = []
    for index, step in enumerate(model.steps):
        arguments = dict.fromkeys(reversed(step.arguments)) if isinstance(step, Apply) else {}
        free += [slots[argument] for argument in arguments if last_use[argument] == index]
        slots.append(free.pop() if free else max(slots, default=-1) + 1)
    return slots


def summarise(blocks: list[Block], level: float) -> TrialSummary:
    """JCGM 101 7.6 and 7.7. Every interval runs from the low tail to the high one."""
    count = sum(block.valid for block in blocks)
    tail = count - round(level * count)
    if tail < 2:
        raise BudgetError("too few trials are inside the model's domain to give an interval")
    mean = sum(block.total for block in blocks) / count
    variance = (sum(block.squares for block in blocks) - count * mean * mean) / (count - 1)
    if not math.isfinite(variance):
        raise BudgetError("the trials are too large to be summed")
    lows = np.sort(np.concatenate([block.lows for block in blocks]))[:tail]
    highs = np.sort(np.concatenate([block.highs for block in blocks]))[-tail:]
    middle = (tail - 1) // 2
    narrowest = int(np.argmin(highs - lows))
    symmetric = float(lows[middle]), float(highs[middle])
    shortest = float(lows[narrowest]), float(highs[narrowest])
    return TrialSummary(mean, math.sqrt(max(variance, 0)), symmetric, shortest)

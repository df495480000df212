"""Decide which of a budget's degrees are temperatures, and which are differences."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations

import numpy as np

from calrunner.parsing.units import Measure, parse_unit
from calrunner.uncertainty.budget import Budget, Input

# Kelvin above the second figure is a temperature; between the two it might be one.
_HELIUM, _COLDEST = 4.0, 150.0
_MOST_TRIED = 10
_SAY = "say which with 'is: temperature' or 'is: difference'"


def place_zero(
    budget: Budget, measures: Mapping[str, Measure], result: Measure, stated: Mapping[str, str]
) -> tuple[Budget, list[str]]:
    """Move the inputs that are temperatures to the kelvin scale, and say what is doubtful.

    Inputs are temperatures if warming them all by one degree leaves the result alone (t - t0) or
    warms it by one degree (t + correction), whatever the values of the others.
    """
    values, degree = budget.values, parse_unit("K").dimension
    degrees = [name for name, each in measures.items() if each.dimension == degree]
    if not any(measures[name].zero for name in degrees) and not result.zero:
        return budget, []
    kelvin = [name for name in degrees if not measures[name].zero and name not in stated]
    undecided = [name for name in degrees if measures[name].zero and name not in stated]
    known = [name for name in degrees if stated.get(name) == "temperature"]
    known += [name for name in kelvin if values[name] >= _COLDEST]
    doubts = [
        f"{name} is taken as a difference; {_SAY}"
        for name in kelvin
        if _HELIUM <= values[name] < _COLDEST
    ]
    slopes = _slopes(budget, degrees)
    subtracts = any(slopes[name][0] < 0 for name in undecided + known)
    # In t - t0 + d the slopes add up to one as well. In °C that is harmless; in K it is 273.15.
    may_warm = result.dimension == degree and (result.zero or not subtracts or not undecided)
    for warming, chosen in _readings(undecided, values, bool(may_warm)):
        total = sum((slopes[name] for name in chosen + known), np.zeros(3))
        size = sum((abs(slopes[name]) for name in chosen + known), np.zeros(3))
        if size.any() and np.all(abs(total - warming) <= 1e-9 * size):
            # A file that writes its differences in K has said which they are.
            if warming and chosen and not result.zero and not kelvin:
                doubts.append(f"{', '.join(chosen)} is taken as a temperature; {_SAY}")
            others = [name for name in undecided if name not in chosen and values[name]]
            if others and chosen and result.dimension == degree and not result.zero:
                doubts.append(f"{', '.join(others)} is taken as written, as a difference; {_SAY}")
            return _placed(budget, chosen + known, measures, result.zero * warming), doubts
    # A coefficient for each °C, or a result on the same scale, settles what is meant.
    is_settled = result.zero or any(each.per_degree for each in measures.values())
    is_mixed = len({measures[name].zero for name in undecided + known}) > 1
    if undecided and (is_mixed or not is_settled):
        doubts.append(f"{', '.join(undecided)} is taken as written, with no 273.15 K added; {_SAY}")
    return _placed(budget, known, measures, result.zero * bool(known)), doubts


def _readings(
    undecided: list[str], values: Mapping[str, float], may_warm: bool
) -> Iterator[tuple[int, list[str]]]:
    """By how much the result would warm, and which would be temperatures; the likeliest first."""
    likely = [undecided, [name for name in undecided if values[name]], []]
    ordered = sorted(undecided, key=lambda name: -abs(values[name]))[:_MOST_TRIED]
    others = [list(c) for n in range(1, len(ordered)) for c in combinations(ordered, n)]
    for choices in (likely, others):
        for warming in range(1 + may_warm):
            yield from ((warming, chosen) for chosen in choices)


def _slopes(budget: Budget, names: list[str]) -> dict[str, np.ndarray]:
    """At three points beside the estimates, where no slope vanishes or cancels by chance."""
    random = np.random.default_rng(0)
    moved = {
        each.name: each.value
        + (abs(each.value) / 100 or each.u or 1e-3) * random.uniform(0.5, 1, 3)
        for each in budget.inputs
    }
    _, slopes = budget.model.differentiate(budget.values | moved)
    return {name: np.broadcast_to(slopes.get(name, 0.0), 3) for name in names}


def _placed(
    budget: Budget, chosen: list[str], measures: Mapping[str, Measure], offset: float
) -> Budget:
    inputs = tuple(
        _moved(each, measures[each.name].zero) if each.name in chosen else each
        for each in budget.inputs
    )
    return replace(budget, inputs=inputs, unit=replace(budget.unit, offset=offset))


def _moved(each: Input, zero: float) -> Input:
    return replace(
        each,
        value=each.value + zero,
        readings=tuple(reading + zero for reading in each.readings),
        unit=replace(each.unit, offset=zero),
    )

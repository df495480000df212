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
_ADVICE = "say which with 'is: temperature' or 'is: difference'"


def place_zero(
    budget: Budget, measures: Mapping[str, Measure], result: Measure, stated: Mapping[str, str]
) -> tuple[Budget, list[str]]:
    """Move the inputs that are temperatures to the kelvin scale, and say what is doubtful.

    Inputs are temperatures if warming them all by one degree leaves the result alone (t - t0) or
    warms it by one degree (t + correction), whatever the values of the others.
    """
    values = budget.values
    degree = parse_unit("K").dimension
    degrees = [name for name, measure in measures.items() if measure.dimension == degree]
    if not any(measures[name].zero for name in degrees) and not result.zero:
        return budget, []
    kelvin = [name for name in degrees if not measures[name].zero and name not in stated]
    undecided = [name for name in degrees if measures[name].zero and name not in stated]
    known = [name for name in degrees if stated.get(name) == "temperature"]
    known += [name for name in kelvin if values[name] >= _COLDEST]
    doubts = [
        f"{name} is taken as a difference; {_ADVICE}"
        for name in kelvin
        if _HELIUM <= values[name] < _COLDEST
    ]
    slopes = _slopes(budget, degrees)
    subtracts = any(slopes[name][0] < 0 for name in undecided + known)
    # In t - t0 + d the slopes add up to one as well. In °C that is harmless; in K it is 273.15.
    may_warm = result.dimension == degree and (result.zero or not subtracts or not undecided)
    for warming, chosen in _interpretations(undecided, values, bool(may_warm)):
        total = sum((slopes[name] for name in chosen + known), np.zeros(3))
        size = sum((abs(slopes[name]) for name in chosen + known), np.zeros(3))
        if size.any() and np.all(abs(total - warming) <= 1e-9 * size):
            # A file that writes its differences in K has said which they are.
            if warming and chosen and not result.zero and not kelvin:
                doubts.append(f"{', '.join(chosen)} is taken as a temperature; {_ADVICE}")
            others = [name for name in undecided if name not in chosen and values[name]]
            if others and chosen and result.dimension == degree and not result.zero:
                doubts.append(
                    f"{', '.join(others)} is taken as written, as a difference; {_ADVICE}"
                )
            return _placed(budget, chosen + known, measures, result.zero * warming), doubts
    # A coefficient for each °C, or a result on the same scale, settles what is meant.
    is_settled = result.zero or any(measure.per_degree for measure in measures.values())
    is_mixed = len({measures[name].zero for name in undecided + known}) > 1
    if undecided and (is_mixed or not is_settled):
        doubts.append(
            f"{', '.join(undecided)} is taken as written, with no 273.15 K added; {_ADVICE}"
        )
    offset = result.zero if known else 0.0
    return _placed(budget, known, measures, offset), doubts


def _interpretations(
    undecided: list[str], values: Mapping[str, float], may_warm: bool
) -> Iterator[tuple[int, list[str]]]:
    """By how much the result would warm, and which would be temperatures; the likeliest first."""
    likely = [undecided, [name for name in undecided if values[name]], []]
    ordered = sorted(undecided, key=lambda name: -abs(values[name]))[:_MOST_TRIED]
    others = [list(names) for n in range(1, len(ordered)) for names in combinations(ordered, n)]
    warmings = (0, 1) if may_warm else (0,)
    for choices in (likely, others):
        for warming in warmings:
            yield from ((warming, chosen) for chosen in choices)


def _slopes(budget: Budget, names: list[str]) -> dict[str, np.ndarray]:
    """At three points beside the estimates, where no slope vanishes or cancels by chance."""
    random = np.random.default_rng(0)
    moved = {}
    for quantity in budget.inputs:
        step = abs(quantity.value) / 100 or quantity.u or 1e-3
        moved[quantity.name] = quantity.value + step * random.uniform(0.5, 1, 3)
    _, slopes = budget.model.differentiate(budget.values | moved)
    return {name: np.broadcast_to(slopes.get(name, 0.0), 3) for name in names}


def _placed(
    budget: Budget, chosen: list[str], measures: Mapping[str, Measure], offset: float
) -> Budget:
    inputs = tuple(
        _moved(quantity, measures[quantity.name].zero) if quantity.name in chosen else quantity
        for quantity in budget.inputs
    )
    return replace(budget, inputs=inputs, unit=replace(budget.unit, offset=offset))


def _moved(quantity: Input, zero: float) -> Input:
    return replace(
        quantity,
        value=quantity.value + zero,
        readings=tuple(reading + zero for reading in quantity.readings),
        unit=replace(quantity.unit, offset=zero),
    )

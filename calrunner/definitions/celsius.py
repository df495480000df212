"""Decide whether a budget's degrees Celsius are temperatures or differences."""

import math
from collections.abc import Mapping
from dataclasses import replace

from calrunner.parsing.units import Measure, parse_unit
from calrunner.uncertainty.budget import Budget, Input

ZERO = 273.15
# Kelvin above the second figure is a temperature; between the two it might be one.
_HELIUM, _COLDEST = 4.0, 150.0


def place_zero(
    budget: Budget, measures: Mapping[str, Measure], result: Measure
) -> tuple[Budget, list[str]]:
    """Move the inputs that are temperatures to the kelvin scale, and say what is doubtful.

    They are temperatures if warming them all by one degree leaves the result alone (t - t0) or
    warms it by one degree (t + correction).
    """
    values, degree = budget.values, parse_unit("K").dimension
    celsius = [name for name, each in measures.items() if each.celsius]
    if not celsius and not result.celsius:
        return budget, []
    kelvin = [n for n, each in measures.items() if each.dimension == degree and not each.celsius]
    absolute = [name for name in kelvin if values[name] >= _COLDEST]
    doubts = [
        f"{name} is taken as a difference; write it in °C if it is a temperature"
        for name in kelvin
        if _HELIUM <= values[name] < _COLDEST
    ]
    non_zero = [name for name in celsius if values[name]]
    choices = [(chosen, _warming(budget, chosen, absolute)) for chosen in (celsius, non_zero, [])]
    for chosen, slopes in choices:
        if slopes and abs(sum(slopes)) <= 1e-9 * sum(map(abs, slopes)):
            return _placed(budget, chosen, 0.0), doubts
    # In t - t0 + d the slopes add up to one as well. In °C that is harmless; in K it is 273.15.
    subtracts = min(choices[0][1], default=0) < 0
    for chosen, slopes in choices if result.dimension == degree else ():
        if math.isclose(sum(slopes), 1) and (result.celsius or not subtracts):
            return _placed(budget, chosen, ZERO if result.celsius else 0.0), doubts
    if written := celsius if result.dimension == degree and not result.celsius else non_zero:
        doubts.append(
            f"{', '.join(written)} in °C is taken as written, with no 273.15 K added; "
            "write it in K if the model needs a thermodynamic temperature"
        )
    return budget, doubts


def _warming(budget: Budget, chosen: list[str], absolute: list[str]) -> list[float]:
    moved = budget.values | {name: budget.values[name] + ZERO for name in chosen}
    _, slopes = budget.model.differentiate(moved)
    return [float(slopes.get(name, 0)) for name in chosen + absolute]


def _placed(budget: Budget, chosen: list[str], offset: float) -> Budget:
    inputs = tuple(_moved(each) if each.name in chosen else each for each in budget.inputs)
    return replace(budget, inputs=inputs, unit=replace(budget.unit, offset=offset))


def _moved(each: Input) -> Input:
    return replace(
        each,
        value=each.value + ZERO,
        readings=tuple(reading + ZERO for reading in each.readings),
        unit=replace(each.unit, offset=ZERO),
    )

"""Decide whether a budget's degrees Celsius are temperatures or differences."""

import math
from collections.abc import Collection
from dataclasses import replace

from calrunner.uncertainty.budget import Budget, Input

ZERO = 273.15
# A value in kelvin above this is a temperature; nobody's correction is that large.
_COLDEST = 150.0


def place_zero(
    budget: Budget, celsius: Collection[str], kelvin: Collection[str], result_unit: str | None
) -> tuple[Budget, list[str]]:
    """Move the inputs that are temperatures to the kelvin scale, and say what is doubtful.

    They are temperatures if warming them all by one degree leaves the result alone (t - t0) or
    warms it by one degree (t + correction). `result_unit` is "K", "°C" or None for anything else.
    """
    values = budget.values
    absolute = [name for name in kelvin if values[name] >= _COLDEST]
    non_zero = [name for name in celsius if values[name]]
    for chosen in (list(celsius), non_zero):
        moved = values | {name: values[name] + ZERO for name in chosen}
        _, slopes = budget.model.differentiate(moved)
        warming = [float(slopes.get(name, 0)) for name in chosen + absolute]
        cancels = abs(sum(warming)) <= 1e-9 * sum(map(abs, warming))
        follows = result_unit is not None and math.isclose(sum(warming), 1)
        if warming and (cancels or follows):
            inputs = tuple(_moved(i) if i.name in chosen else i for i in budget.inputs)
            unit = replace(budget.unit, offset=ZERO if follows and result_unit == "°C" else 0.0)
            return replace(budget, inputs=inputs, unit=unit), []
    if not non_zero:
        return budget, []
    return budget, [
        f"{', '.join(non_zero)} in °C is taken as written, with no 273.15 K added; "
        "write it in K if the model needs a thermodynamic temperature"
    ]


def _moved(each: Input) -> Input:
    return replace(
        each,
        value=each.value + ZERO,
        readings=tuple(reading + ZERO for reading in each.readings),
        unit=replace(each.unit, offset=ZERO),
    )

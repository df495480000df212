"""A clamp meter reads a multiple of the source's current, and the model says which."""

from collections.abc import Mapping

from calrunner.definitions.names import DUT
from calrunner.definitions.procedure import Procedure
from calrunner.evaluation.point import ERROR
from calrunner.planning.arranging.roles import UnitInRole

_FEWEST = 5  # a smaller factor is more likely a slip in the model


def turns_of(procedure: Procedure, units: Mapping[str, UnitInRole]) -> int:
    """One, unless an ammeter is expected to read a whole multiple of the current applied."""
    source = procedure.source
    is_direct = list(procedure.reads.values()) == [DUT] and source != DUT
    if not is_direct or {units[DUT].function.unit, units[source].function.unit} != {"A"}:
        return 1
    if ERROR not in procedure.parsed.results:
        return 1
    values = {}
    for name, entry in procedure.inputs.items():
        if entry.value:
            values[name] = entry.value.value
        elif source in (entry.setting, entry.specification):
            values[name] = 1.0
        else:
            values[name] = 0.0
    try:
        turns = -float(procedure.parsed.of(ERROR).evaluate(values))
        return round(turns) if turns >= _FEWEST and abs(turns / round(turns) - 1) < 0.02 else 1
    except (ArithmeticError, ValueError):
        return 1

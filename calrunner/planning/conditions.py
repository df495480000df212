"""What must hold during a run: the conditions of each of its steps."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from calrunner.definitions.loading import Definitions
from calrunner.definitions.procedure import Conditions
from calrunner.definitions.steps import Method
from calrunner.parsing.units import ZERO_CELSIUS
from calrunner.planned.run_plan import PlannedConditions, RoomLimit


def conditions_of(definitions: Definitions, methods: Sequence[Method]) -> PlannedConditions:
    """`methods` are those that the run uses."""
    needed_by: dict[RoomLimit, list[Method]] = {}
    for method in methods:
        for limit in _room_limits(method.conditions):
            needed_by.setdefault(limit, []).append(method)
    room = []
    for limit, users in needed_by.items():
        titles = dict.fromkeys(method.section.title for method in users)
        room.append(limit if len(users) == len(methods) else replace(limit, steps=tuple(titles)))
    stated = [method.conditions for method in methods] or [definitions.procedure.conditions]
    return PlannedConditions(
        room=tuple(sorted(room, key=lambda limit: limit.quantity != "temperature")),
        thermometer=definitions.equipment.thermometer,
        every=min(conditions.every for conditions in stated),
        soak=max(conditions.soak or 0.0 for conditions in stated) or None,
    )


def _room_limits(conditions: Conditions) -> Iterator[RoomLimit]:
    if span := conditions.temperature:
        low, high = (end + (span.zero - ZERO_CELSIUS) for end in span.ends)
        yield RoomLimit("temperature", low, high, span.text)
    if span := conditions.humidity:
        yield RoomLimit("humidity", 100 * span.ends[0], 100 * span.ends[1], span.text)

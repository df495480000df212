"""A connection as the operator sees it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from calrunner.circuit import Loop
from calrunner.definitions.equipment import Equipment
from calrunner.definitions.names import split_port


@dataclass(frozen=True)
class Terminal:
    unit: str
    instrument: str
    name: str


@dataclass(frozen=True)
class Lead:
    start: Terminal
    end: Terminal
    is_return: bool
    is_new: bool = False

    def __str__(self) -> str:
        start, end = self.start, self.end
        return f"{start.instrument} {start.name}  →  {end.instrument} {end.name}"


@dataclass(frozen=True)
class Wiring:
    loops: tuple[Loop, ...]
    leads: tuple[Lead, ...]
    removed: tuple[Lead, ...]


def wiring(equipment: Equipment, loops: Sequence[Loop], before: Sequence[Loop]) -> Wiring:
    old, new = _leads(equipment, before), _leads(equipment, loops)
    marked = tuple(replace(lead, is_new=lead not in old) for lead in new)
    return Wiring(tuple(loops), marked, tuple(lead for lead in old if lead not in new))


def _leads(equipment: Equipment, loops: Sequence[Loop]) -> list[Lead]:
    def terminal(end: str, side: int) -> Terminal:
        unit, port = split_port(end)
        name = equipment.instruments[unit].ports[port].terminals[side]
        return Terminal(unit, equipment.describe(unit), name)

    leads = []
    for first, *rest in loops:
        if not rest:
            leads.append(Lead(terminal(first, 0), terminal(first, 1), False))
            continue
        # Out of the high terminal, through each port from high to low, and back to the low one.
        leads.append(Lead(terminal(first, 0), terminal(rest[0], 0), False))
        leads += [
            Lead(terminal(earlier, 1), terminal(later, 0), False)
            for earlier, later in pairwise(rest)
        ]
        leads.append(Lead(terminal(first, 1), terminal(rest[-1], 1), True))
    return leads

"""A connection as the operator sees it, and how it is tried at a low level."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

from calrunner.definitions.circuit import Loop
from calrunner.definitions.equipment import Equipment
from calrunner.definitions.loading import Definitions
from calrunner.definitions.settings import Settings, Setup
from calrunner.drivers.protocols import Reading
from calrunner.method.arrangement import Arrangement, Assignment, arrange
from calrunner.method.limits import Unfit, is_hazardous
from calrunner.notation import show

_LOW = {"V": 1.0, "A": 0.01}
_QUICK = Settings.model_validate({"nplc": 1, "method": "analog", "averages": 1, "zero": False})
# Wide enough for any unit worth calibrating, and far too narrow for a wrong decade.
_AGREEMENT = 0.2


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
        unit, _, port = end.partition(".")
        name = equipment.instruments[unit].ports[port].terminals[side]
        return Terminal(unit, equipment.describe(unit), name)

    leads = []
    for first, *rest in loops:
        # Out of the high terminal, through each port from high to low, and back to the low one.
        leads.append(Lead(terminal(first, 0), terminal(rest[0], 0), False))
        leads += [Lead(terminal(a, 1), terminal(b, 0), False) for a, b in pairwise(rest)]
        leads.append(Lead(terminal(first, 1), terminal(rest[-1], 1), True))
    return leads


def low_level(definitions: Definitions, point: Assignment, source: Setup) -> list[Arrangement]:
    """The point's stages at a harmless level that every meter can tell from nothing."""
    stated = definitions.procedure.steps[point.step].check_at
    levels = [_LOW[source.unit] / 10**n for n in range(4)] if source.unit in _LOW else []
    if not is_hazardous(source):
        levels += [abs(point.nominal) or 1000.0]
    for level in [stated.value] if stated else levels:
        for frequency in (1000.0, point.frequency) if point.frequency else (0.0,):
            with suppress(Unfit):
                stages = arrange(definitions, replace(point, nominal=level, frequency=frequency))
                return [_quickened(stage, definitions.equipment) for stage in stages]
    raise Unfit("there is no low level at which to check the leads: give the step a 'check_at'")


def _quickened(stage: Arrangement, equipment: Equipment) -> Arrangement:
    """A meter that is worked by hand keeps its settings: changing them would save no time."""
    stations = dict(stage.stations)
    for role, station in stations.items():
        if equipment.is_remote(station.player.unit):
            settings = station.setup.settings.with_changes(_QUICK)
            stations[role] = replace(station, setup=replace(station.setup, settings=settings))
    return replace(stage, stations=stations)


def lead_trouble(reading: Reading, setup: Setup) -> str | None:
    """What a reading at the low level says about the leads, if anything is wrong."""
    expected = show(setup.value, setup.unit, 3)
    if reading.problem == "missed":
        return f"saw no pulse where {expected} was expected: a lead is open or reversed"
    if reading.value is None:
        return f"is overloaded where {expected} was expected: a lead is open or misplaced"
    margin = _AGREEMENT * abs(setup.value) + 2 * setup.resolution
    if abs(reading.value - setup.value) <= margin:
        return None
    if abs(reading.value + setup.value) <= margin:
        cause = "the leads are reversed"
    elif abs(reading.value) < 0.02 * abs(setup.value):
        cause = "a lead is open or on the wrong terminal"
    else:
        cause = "a wrong part or terminal is connected"
    return f"reads {show(reading.value, setup.unit, 4)} where {expected} was expected: {cause}"

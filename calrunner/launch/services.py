"""The small jobs at a bench: who is there, and all sources off."""

from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass

from calrunner.clock import SystemClock
from calrunner.definitions.equipment import Equipment
from calrunner.drivers.protocols import Driver, Source
from calrunner.errors import BenchFault
from calrunner.launch.sitting import Options, linked
from calrunner.launch.venue import Venue, open_venue
from calrunner.running.standby import stand_by


@dataclass(frozen=True)
class Reply:
    """What one unit said, or the `problem` with it."""

    unit: str
    model: str
    address: str | None
    reply: str | None
    problem: str | None = None


def identify(equipment: Equipment, options: Options) -> list[Reply]:
    with (
        _venue(equipment, options) as venue,
        linked(venue, list(equipment.instruments), options) as drivers,
    ):
        return [_identity(venue, unit, driver) for unit, driver in drivers.items()]


def standby(equipment: Equipment, options: Options) -> list[Reply]:
    """Takes no lock: it must work while a run holds the bench."""
    units = [name for name, instrument in equipment.instruments.items() if instrument.sources]
    with _venue(equipment, options) as venue, linked(venue, units, options, lock=False) as drivers:
        sources = {unit: driver for unit, driver in drivers.items() if isinstance(driver, Source)}
        failures = stand_by(sources)
        return [
            _reply(venue, unit, None if unit in failures else "standby", failures.get(unit))
            for unit in sources
        ]


def _venue(equipment: Equipment, options: Options) -> AbstractContextManager[Venue]:
    """Needs neither the clock nor the hands of a served simulator."""
    if equipment.bench.simulation:
        return open_venue(equipment, options.rehearsal)
    return nullcontext(Venue(equipment, SystemClock()))


def _identity(venue: Venue, unit: str, driver: Driver) -> Reply:
    try:
        identity, _ = driver.identify()
    except BenchFault as fault:
        return _reply(venue, unit, None, str(fault))
    return _reply(venue, unit, identity, None)


def _reply(venue: Venue, unit: str, reply: str | None, problem: str | None) -> Reply:
    address = venue.equipment.bench.units[unit].address
    return Reply(unit, venue.equipment.instruments[unit].name, address, reply, problem)

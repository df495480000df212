"""One sitting at the bench: from taking its lock to letting go of its links."""

import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from calrunner.clock import Clock
from calrunner.drivers.protocols import Driver
from calrunner.drivers.registry import close_drivers, make_drivers
from calrunner.errors import InputError
from calrunner.launch.stand_in import StandIn
from calrunner.launch.venue import Rehearsal, Venue
from calrunner.records.store import DEFAULT
from calrunner.running.desk import Desk
from calrunner.running.guardian import Guardian
from calrunner.running.lock import bench_lock
from calrunner.running.operator import Operator, Prompt, Unattended
from calrunner.running.plan import Schedule
from calrunner.running.rig import Rig
from calrunner.running.room import thermometer
from calrunner.running.sequence import Sequence
from calrunner.running.standby import ALARM_FILE, alarm_text
from calrunner.running.stop import Stop


@dataclass(frozen=True)
class Options:
    """How a run is carried out, as opposed to what it measures."""

    records: Path = DEFAULT
    yes: bool = False
    reason: str = ""
    trace: Path | None = None
    rehearsal: Rehearsal = field(default_factory=Rehearsal)
    stop: Stop = field(default_factory=Stop)


def operator_at(venue: Venue, person: Operator, yes: bool) -> Operator:
    if venue.equipment.bench.is_simulated:
        return StandIn(person, venue.hands, automatic=yes)
    return Unattended(person) if yes else person


@contextmanager
def linked(
    venue: Venue, units: list[str], options: Options, lock: bool = True
) -> Iterator[dict[str, Driver]]:
    """The drivers of these units. Nothing has been sent to any of them yet."""
    with ExitStack() as stack:
        if lock and venue.is_shared:
            stack.enter_context(bench_lock(venue.equipment))
        trace = stack.enter_context(_tracing(options.trace, venue.clock)) if options.trace else None
        drivers = make_drivers(venue.equipment, units, venue.clock, options.stop.requested, trace)
        stack.callback(close_drivers, drivers.values())
        yield drivers


def units_of(schedule: Schedule) -> list[str]:
    """Those that take part, and every other source, which must be off when leads are moved."""
    equipment = schedule.definitions.equipment
    sources = [name for name, instrument in equipment.instruments.items() if instrument.sources]
    players = [unit for _, unit in schedule.players]
    return list(dict.fromkeys([*players, *sources, *filter(None, [thermometer(equipment)])]))


def carry_out(desk: Desk, venue: Venue, schedule: Schedule, drivers: dict[str, Driver]) -> None:
    folder, equipment = desk.journal.folder, venue.equipment
    source = schedule.points[0].stages[0].source.player.unit
    guarded = [unit for unit in drivers if equipment.instruments[unit].sources]
    guardian = Guardian(equipment, guarded, folder) if venue.is_shared and guarded else None
    unconfirmed: list[str] = []
    try:
        rig = Rig(desk, equipment, drivers, source, guardian.require_watching if guardian else None)
        Sequence(desk, rig, schedule).run(unconfirmed)
    finally:
        close_drivers(drivers.values())  # an adapter takes one client, and the guardian may need it
        if unconfirmed:
            desk.operator.tell(Prompt("alarm", alarm_text(unconfirmed)))
        if guardian:
            guardian.dismiss(all_is_safe=not unconfirmed)
        with suppress(OSError):
            (folder / ALARM_FILE).unlink(missing_ok=True)
            if unconfirmed:
                (folder / ALARM_FILE).write_text(alarm_text(unconfirmed) + "\n", encoding="utf-8")


@contextmanager
def _tracing(path: Path, clock: Clock) -> Iterator[Callable[[str, str, str], None]]:
    """> is sent, < is received, ? is a serial poll and ! is an event of the link."""
    lock = threading.Lock()
    try:
        file = path.open("ab", buffering=0)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None

    def trace(unit: str, direction: str, text: str) -> None:
        time = clock.now().isoformat(timespec="milliseconds")
        line = f"{time} {unit} {direction} {text.encode('unicode_escape').decode()}\n"
        with lock, suppress(OSError):  # a full disk must not stand in the way of a standby
            file.write(line.encode())

    with file:
        yield trace

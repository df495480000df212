"""Find a driver by the name in an instrument file, and connect the drivers of a bench."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from importlib.metadata import entry_points

from calrunner.clock import Clock
from calrunner.definitions.bench import Bench
from calrunner.definitions.commands import SCPI, SerialPort
from calrunner.definitions.equipment import Equipment
from calrunner.definitions.instrument import Instrument
from calrunner.definitions.schema import suggestion
from calrunner.drivers.agilent_3458a import Agilent3458A
from calrunner.drivers.fluke_5500a import Fluke5500A, Fluke5520A
from calrunner.drivers.fluke_5730a import Fluke5730A
from calrunner.drivers.link import Link, Supervision
from calrunner.drivers.protocols import Driver
from calrunner.drivers.scpi import driver_for
from calrunner.drivers.tektronix_tds3052b import TektronixTds3052b
from calrunner.drivers.transports import (
    FLUKE_PORT,
    Adapter,
    Prologix,
    Transport,
    Visa,
    check_address,
)
from calrunner.errors import CalrunnerError
from calrunner.parsing.addresses import canonical

Trace = Callable[[str, str, str], None]
GROUP = "calrunner.drivers"
BUILT_IN: dict[str, type[Driver]] = {
    "agilent-3458a": Agilent3458A,
    "fluke-5500a": Fluke5500A,
    "fluke-5520a": Fluke5520A,
    "fluke-5730a": Fluke5730A,
    "tektronix-tds3052b": TektronixTds3052b,
}


def driver_class(instrument: Instrument) -> type[Driver]:
    name = instrument.driver or ""
    if instrument.commands:
        return driver_for(instrument)
    if name in BUILT_IN:
        return BUILT_IN[name]
    installed = {entry.name: entry for entry in entry_points(group=GROUP)}
    if name not in installed:
        cause = (
            f"no driver '{name}' is installed; {suggestion(name, [*BUILT_IN, SCPI, *installed])}"
        )
        raise instrument.document.error(("driver",), cause)
    try:
        loaded = installed[name].load()
        if not issubclass(loaded, Driver):
            raise TypeError("it is not a subclass of calrunner.Driver")
    except Exception as error:  # another package's code can fail in any way
        cause = f"the driver '{name}' cannot be loaded: {error}"
        raise instrument.document.error(("driver",), cause) from error
    return loaded  # type: ignore[no-any-return]


def transport_for(
    bench: Bench, name: str, adapters: dict[str, Adapter], port: SerialPort | None = None
) -> Transport:
    """Raises InputError for a malformed address. Nothing is opened."""
    unit, key = bench.units[name], "adapter"
    assert unit.address
    try:
        adapter = Adapter(unit.adapter, bench.visa) if unit.adapter else None
        key = "address"
        if unit.adapter and adapter:
            return Prologix(unit.address, adapters.setdefault(canonical(unit.adapter), adapter))
        check_address(unit.address)
        return Visa(unit.address, bench.visa, unit.baud, port or FLUKE_PORT)
    except ValueError as error:
        raise bench.document.error(("units", name, key), error) from None


def make_drivers(
    equipment: Equipment,
    units: Iterable[str],
    clock: Clock,
    supervision: Supervision | None = None,
    trace: Trace | None = None,
    adapters: dict[str, Adapter] | None = None,
) -> dict[str, Driver]:
    """A driver for each of these units that has an address. No link is opened yet.

    `adapters` holds those that drivers made earlier already use.
    """
    bench = equipment.bench
    adapters = {} if adapters is None else adapters
    drivers = {}
    for name in units:
        unit = bench.units[name]
        if not unit.address:
            continue
        commands = equipment.instruments[name].commands
        transport = transport_for(bench, name, adapters, commands.serial if commands else None)
        label = f"{equipment.describe(name)} at {unit.address}"
        link = Link(label, transport, clock, supervision, partial(trace, name) if trace else None)
        drivers[name] = driver_class(equipment.instruments[name])(link)
    return drivers


def close_drivers(drivers: Iterable[Driver]) -> None:
    """Tektronix oscilloscopes leak a link that is not closed, until they refuse all others."""
    drivers = list(drivers)
    for driver in drivers:
        with suppress(CalrunnerError):
            if driver.link._is_ready:
                driver.release()
    for driver in drivers:  # only now, because several may share an adapter
        driver.link._close()

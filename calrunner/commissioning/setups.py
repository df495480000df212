"""The settings through which an instrument is taken."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from calrunner.definitions.instrument import Function, Instrument, Range
from calrunner.drivers.protocols import Driver
from calrunner.drivers.settings import CommonSettings
from calrunner.drivers.undeclared import UndeclaredSettings
from calrunner.planned.setup import Settings, Setup
from calrunner.planning.choosing.point_rules import for_source, inside, low_of, top_of

_CARRIER = 1.0  # volts, for a frequency


def source_setups(driver: Driver, name: str, function: Function, sheet: Instrument) -> list[Setup]:
    """Two levels in each range and band, which is what a limit of two terms needs."""
    wanted = [(point.range, point.value, point.frequency) for point in for_source(name, function)]
    bands = dict.fromkeys(row.band for table in function.accuracy for row in table.parsed_rows)
    if function.unit not in ("°C", "Hz"):
        for range in function.ranges:
            levels = (low_of(function, range), top_of(range)) if range.deviation is None else ()
            for band, level in product(bands, levels):
                wanted.append((range, level, inside(band) if band else 0.0))
    setups = {}
    carrier = sheet.sources.get("ac_voltage")
    port = sheet.ports.get(function.port("output"))
    volt_hertz = (port and function.unit == "V" and port.volt_hertz) or math.inf
    for range, value, frequency in wanted:
        setup = _setup(driver, name, function, range, value, frequency)
        if (
            setup
            and value * frequency <= volt_hertz
            and _is_possible(function, setup)
            and (not setup.amplitude or _carries(carrier, value))
        ):
            setups[setup.range, setup.value, setup.frequency] = setup
    can_sense = []
    if function.unit == "ohm" and "sense" in function.ports:
        for setup in setups.values():
            named_range = function.named(setup.range)
            if named_range and named_range.sense:
                can_sense.append(setup)
    return [*setups.values(), *(replace(setup, sensed=True) for setup in can_sense[-1:])]


def meter_setups(driver: Driver, name: str, function: Function) -> Iterator[Setup]:
    for range in function.ascending:
        bands = function.bands(range)
        for frequency in dict.fromkeys(map(inside, bands[:1] + bands[-1:])) or [0.0]:
            setup = _setup(driver, name, function, range, range.range.value / 2, frequency)
            if not setup:
                continue
            for channel in function.channels or [""]:
                yield replace(setup, channel=channel)
            if "sense" in function.ports:
                yield replace(setup, sensed=True)


def _setup(
    driver: Driver, name: str, function: Function, range: Range, value: float, frequency: float
) -> Setup | None:
    own = (driver.declared_settings or UndeclaredSettings).model_construct()
    is_frequency = function.unit == "Hz"
    setup = Setup(
        name,
        function.unit,
        value,
        value if is_frequency else frequency,
        range.range.value,
        range.full_scale,
        function.resolution(range),
        range.name,
        deviation=range.deviation or 0.0,
        settings=Settings(dict(CommonSettings()) | dict(own)),
        amplitude=_CARRIER if is_frequency else 0.0,
        range_text=range.range.text,
    )
    return None if driver.cannot_take(setup) else setup


def _is_possible(function: Function, setup: Setup) -> bool:
    range = function.range_for(setup.value)
    rows = [row for table in function.accuracy for row in table.parsed_rows]
    is_specified = not rows or any(
        row.covers(setup.range, setup.value, setup.frequency) for row in rows
    )
    return bool(range and range.range.value == setup.range and is_specified)


def _carries(carrier: Function | None, hertz: float) -> bool:
    range = carrier.range_for(_CARRIER) if carrier else None
    return bool(carrier and range and any(band.holds(hertz) for band in carrier.bands(range)))

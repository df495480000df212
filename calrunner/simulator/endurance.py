"""What jacks, functions, needles and outputs bear. Nothing here asks the plan."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from calrunner.circuit import PortLevels
from calrunner.definitions import panel
from calrunner.definitions.instrument import Rating
from calrunner.notation import function_name, show
from calrunner.simulator.state import Output, UnitState, waveform

HIGH_VOLTS, HIGH_AMPERES = 22.0, 3.0
_MARGIN = 1.001
_OVERLOAD = 1.2  # of full scale: for a needle, and for a jack with no rating
_BACKWARDS = 0.25  # of full scale, against a needle's stop
_DIODE = 10.0  # V, more than any diode test reads
_BACK_FED = 20.0  # V, on a calibrator's output
_COMPLIANCE = 10.0  # V from a current output, where its file gives no figure


@dataclass(frozen=True)
class Applied:
    """What a source puts on one port, as far as it can drive it.

    `first_volts` are there before a source that is overloaded gives way.
    """

    output: Output
    first_volts: float
    volts: float
    amperes: float


def applied(source: UnitState, own: PortLevels, signal: PortLevels) -> Applied:
    """`own` is the signal at the source's output, and `signal` that at the port."""
    output, range = source.output, source.output.range
    unit = source.instrument.sources[output.function].unit
    first_volts, volts, amperes = signal.V, signal.V, signal.A
    if unit == "A":
        compliance = (range.compliance if range else None) or _COMPLIANCE
        first_volts = volts = math.copysign(min(abs(volts), compliance), volts)
        if abs(own.V) > compliance:
            amperes *= compliance / abs(own.V)
    elif unit == "V":
        usual = panel.CALIBRATOR_AMPERES if source.instrument.driver else math.inf
        most = (range.max_current if range else None) or usual
        if abs(own.A) > most:
            volts, amperes = volts * most / abs(own.A), amperes * most / abs(own.A)
    return Applied(output, first_volts, volts, amperes)


def overloads(unit: UnitState, port: str, given: Applied) -> Iterator[str]:
    yield from _of_jack(unit, port, given)
    yield from _of_function(unit, port, given)
    yield from _of_needle(unit, port, given)


def back_fed(tester: UnitState, other: UnitState, port: str) -> Iterator[str]:
    """What a meter's own test voltage does to a port that it is joined to."""
    if not tester.measuring or not tester.range:
        return
    volts = panel.likely_test_voltage(tester.function, tester.measuring, tester.range)
    most = _BACK_FED if other.instrument.sources else other.instrument.ports[port].voltage
    if most is not None and volts > most:
        yield (
            f"the {tester.instrument.name} put its test voltage of {show(volts, 'V')} on "
            f"{jack_name(other, port)}, which bears {show(most, 'V')}"
        )


def jack_name(unit: UnitState, port: str) -> str:
    return f"the {unit.instrument.ports[port].terminals[0]} jack of the {unit.instrument.name}"


def _of_jack(unit: UnitState, port: str, given: Applied) -> Iterator[str]:
    where, rating = jack_name(unit, port), _rating(unit, port)
    # A calibrator trips, but not before its output has been emptied into the short.
    if unit.is_short(port) and abs(given.first_volts) >= HIGH_VOLTS:
        yield f"{show(abs(given.first_volts), 'V', 4)} on {where}, which is a short"
    for level, most, symbol in (
        (given.first_volts, _most_volts(unit, port, given), "V"),
        (given.amperes * unit.turns, _most_amperes(unit, port), "A"),
        (given.first_volts * given.output.frequency, rating.volt_hertz, "V·Hz"),
    ):
        if most and abs(level) > most * _MARGIN:
            yield f"{show(abs(level), symbol, 4)} on {where}, which bears {show(most, symbol, 4)}"


def _rating(unit: UnitState, port: str) -> Rating:
    jack = unit.instrument.ports[port]
    if jack.terminated and unit.loads.get(port) == jack.terminated.resistance:
        return jack.terminated
    return jack


def _most_volts(unit: UnitState, port: str, given: Applied) -> float | None:
    rating, meter = _rating(unit, port), unit.instrument
    if given.output.function == "pulse" and rating.peak:
        return rating.peak
    if given.output.frequency and rating.ac_voltage:
        return rating.ac_voltage
    if not rating.voltage:
        diode = meter.measures.get("diode")  # whose range says nothing of the jack
        ranges = panel.ranges_on(meter, port, "V")
        highest = max(
            (range.full_scale for function, range in ranges if function is not diode), default=0
        )
        is_counter = unit.measuring and unit.measuring.unit == "Hz"  # whose ranges say nothing
        if not highest or is_counter or given.output.function == "pulse":
            return None
        return highest * _OVERLOAD
    if given.output.frequency and (alternating := meter.measures.get("ac_voltage")):
        # The rating may be a peak one: only the meter's own AC ranges say that it is not.
        highest = alternating.ascending[-1].full_scale
        return min(rating.voltage, max(rating.voltage / math.sqrt(2), highest))
    return rating.voltage


def _most_amperes(unit: UnitState, port: str) -> float | None:
    meter = unit.instrument
    highest = panel.highest_range(meter, port, "A")
    most = _rating(unit, port).current or (highest and highest * _OVERLOAD)
    return min(most or math.inf, panel.marked_amperes(meter, port))


def _of_function(unit: UnitState, port: str, given: Applied) -> Iterator[str]:
    function = unit.measuring
    if not function or function.unit in ("Hz", "A") or unit.is_short(port):
        return
    is_voltmeter = unit.function.endswith("voltage") or function.ascending[-1].full_scale > _DIODE
    if function.unit == "V" and is_voltmeter:
        return
    if abs(given.first_volts) >= HIGH_VOLTS:
        yield (
            f"{show(abs(given.first_volts), 'V', 4)} on the {unit.instrument.name} while it was "
            f"switched to {function_name(unit.function)}"
        )


def _of_needle(unit: UnitState, port: str, given: Applied) -> Iterator[str]:
    function, range = unit.measuring, unit.range
    if not function or not range or not unit.has_needle(function):
        return
    is_felt = waveform(unit.function) == waveform(given.output.function)
    if not is_felt or port != function.port("input", range) or function.unit not in ("V", "A"):
        return
    level = given.volts if function.unit == "V" else given.amperes * unit.turns
    if (
        function.unit == "V"
        and given.output.function.endswith("current")
        and port not in unit.loads
    ):
        # The circuit takes it for open, but its movement passes a current.
        level = min(level, range.full_scale * given.output.level / panel.NEEDLE_CURRENT, key=abs)
    needle = f"the needle of the {unit.instrument.name}, on its {range.range.text} range"
    if abs(level) > range.full_scale * _OVERLOAD * _MARGIN:
        yield f"{show(abs(level), function.unit, 4)} on {needle}"
    elif (
        function.unipolar and not given.output.frequency and level < -_BACKWARDS * range.full_scale
    ):
        yield f"{show(level, function.unit, 4)} drove backwards {needle}"

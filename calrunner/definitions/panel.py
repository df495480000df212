"""What a meter's panel tells anyone who looks at it, whether or not its file says so."""

import math
import re
from contextlib import suppress

from calrunner.definitions.instrument import Function, Instrument, Range
from calrunner.parsing.formula import Formula
from calrunner.parsing.quantities import parse_in

LEAST_BURDEN = 0.05  # V across a shunt at the top of its range, where the file gives none
USUAL_SHUNT = 0.05  # Ω in a current jack that no range names
NEEDLE_CURRENT = 50e-6  # A for full scale on a needle's voltage range, likewise: 20 kΩ/V
CALIBRATOR_AMPERES = 0.05  # A at most from a driven source's voltage output, likewise

_AMPERES = re.compile(r"(?<![A-Za-zµμ])(A(AC|DC)?|I|(?i:amps?))(?![A-Za-z])")
_CHANNEL_A = re.compile(r"\b(?i:input|in|channel|ch\.?) A\b")
_MILLIAMPERES = re.compile(r"[mµμu]A")
_VOLTS = re.compile(r"V|Ω|Ω|(?i:volt|ohm)|(?<![A-Za-z])[UR](?![A-Za-z])")
_TESTER = re.compile(r"(?i)insulation|megger|megohm|hipot|\bR? ?iso\b")
_VOLTAGE = re.compile(r"\d+(?:[.,]\d+)? ?k?V")
_FINEST_SCALE = 1000  # steps that an eye can read; few displays have so few
_USUAL_TEST_VOLTAGE = 500.0


def ranges_on(meter: Instrument, port: str, unit: str) -> list[tuple[Function, Range]]:
    """Those that measure in this unit at this port."""
    return [
        (function, range)
        for function in meter.measures.values()
        for range in function.ranges
        if function.unit == unit and port in (function.port("input", range), *function.channels)
    ]


def highest_range(meter: Instrument, port: str, unit: str) -> float | None:
    return max((range.full_scale for _, range in ranges_on(meter, port, unit)), default=None)


def has_one_range_at(function: Function, position: str) -> bool:
    """Never at the function's own position, which serves every range that names none."""
    named = [range.position for range in function.ranges]
    return bool(position) and position not in function.position and named.count(position) == 1


def takes_current(meter: Instrument, port: str) -> bool:
    return bool(meter.ports[port].current or ranges_on(meter, port, "A"))


def is_current_jack(meter: Instrument, port: str) -> bool:
    """Such a jack is a short in every switch position. One that also takes volts is not."""
    jack = meter.ports[port]
    if not takes_current(meter, port) or _is_marked_volts(meter, port):
        return False
    if _is_marked_current(meter, port):
        return not _is_channel(meter, port)
    return not jack.voltage and not ranges_on(meter, port, "V")


def may_be_current_jack(meter: Instrument, port: str) -> bool:
    """It is marked as one, but its file gives it no current. "A" could also name an input."""
    if takes_current(meter, port) or _CHANNEL_A.search(_marking(meter, port)):
        return False
    return _is_marked_current(meter, port) and not _is_marked_volts(meter, port)


def _marking(meter: Instrument, port: str) -> str:
    """Less any voltage: in "10A MAX 600V" that is only a rating."""
    return _VOLTAGE.sub("", meter.ports[port].terminals[0])


def _is_marked_volts(meter: Instrument, port: str) -> bool:
    return bool(_VOLTS.search(_marking(meter, port)))


def _is_marked_current(meter: Instrument, port: str) -> bool:
    marking = _marking(meter, port)
    return bool(_AMPERES.search(marking) or _MILLIAMPERES.search(marking))


def _is_channel(meter: Instrument, port: str) -> bool:
    """Such as "Input A", if it is rated for volts and under an ampere, and has no current range."""
    jack = meter.ports[port]
    if not _CHANNEL_A.search(jack.terminals[0]) or ranges_on(meter, port, "A"):
        return False
    return bool(jack.voltage) and (jack.current or 0.0) < 1


def is_marked_amperes(meter: Instrument, port: str) -> bool:
    return bool(_AMPERES.search(meter.ports[port].terminals[0]))


def marked_amperes(meter: Instrument, port: str) -> float:
    """The most that a jack can bear by its marking: no mA jack has a fuse of more than 1 A."""
    is_milliamperes = _MILLIAMPERES.search(meter.ports[port].terminals[0])
    return 1.0 if is_milliamperes and not is_marked_amperes(meter, port) else math.inf


def shunt(function: Function, range: Range) -> float:
    """The resistance of a range of current."""
    return function.resistance(range) or LEAST_BURDEN / range.full_scale


def has_needle(meter: Instrument, function: Function) -> bool:
    """Unless its file says: a class, or a coarse scale that is specified as a pointer's is."""
    if function.needle is not None:
        return function.needle
    if meter.driver:
        return False
    if _has_class(function):
        return True
    steps = [
        range.full_scale / (function.resolution(range) or math.inf) for range in function.ranges
    ]
    if not 0 < max(steps) <= _FINEST_SCALE * 1.001:
        return False
    bases = {basis for formula in _limits(function) for basis in formula.bases}
    is_of_scale = bool(bases) and bases <= {"range", "full scale"}
    return is_of_scale or any(map(_has_class, meter.measures.values()))


def _has_class(function: Function) -> bool:
    return any("class" in formula.text.lower() for formula in _limits(function))


def _limits(function: Function) -> list[Formula]:
    return [row.formula for table in function.accuracy for row in table.parsed_rows]


def likely_test_voltage(name: str, function: Function, range: Range) -> float:
    """What a range puts on its leads: as its file says, else as its name and switch suggest."""
    if (stated := function.test_volts(range)) is not None:
        return stated
    if function.unit not in ("ohm", "S"):
        return 0.0
    words = " ".join([name.replace("_", " "), range.position, *function.position])
    voltages = []
    for text in _VOLTAGE.findall(words):
        with suppress(ValueError):  # 1,000 V could be either, and is then taken as a tester's
            voltages.append(parse_in(text, "V"))
    is_tester = _TESTER.search(words) or _VOLTAGE.search(words)
    return max(voltages, default=_USUAL_TEST_VOLTAGE if is_tester else 0.0)

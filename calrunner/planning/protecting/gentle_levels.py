"""The most that a meter survives, however it is wired or switched."""

import math
from collections.abc import Iterator

from calrunner.definitions import panel
from calrunner.definitions.instrument import Function, Instrument, Range
from calrunner.definitions.names import is_alternating
from calrunner.planning.arranging.arrangement import Arrangement, RoleSetup
from calrunner.planning.arranging.ratings import exceeds

# Any function bears these, and they are well below what is dangerous to a person.
GENTLE = {"V": 10.0, "A": 2.0}
SMALLEST_FUSE = 0.2  # A
_BACKWARDS = 0.2  # of full scale, that a needle bears against its stop


def level_at(meter: RoleSetup) -> tuple[float, str]:
    """The volts or amperes on a meter's leads. Any other quantity is harmless."""
    setup = meter.setup
    if setup.amplitude:
        return setup.amplitude, "V"
    return abs(setup.value) / setup.turns, setup.unit


def is_gentle(stage: Arrangement, is_jack_known: bool = False) -> bool:
    """For jacks and functions. A needle needs `spares_needles` too.

    `is_jack_known` once a lower voltage has read rightly, which it would not in a current jack.
    """
    source = stage.source.setup
    if exceeds(source.volts, GENTLE["V"]):
        return False
    if source.unit == "A" and exceeds(source.value, GENTLE["A"]):
        return False
    for meter in stage.meters:
        level, unit = level_at(meter)
        volts = level if unit == "V" else source.volts  # an ammeter may be put straight across it
        if exceeds(volts, _rated_volts(meter.unit.instrument)):
            return False
        if not is_jack_known and exceeds(volts, _volts_sparing_fuses(meter, stage.source)):
            return False
        if unit == "A" and exceeds(level, _gentle_amperes(meter.unit.instrument)):
            return False
    return True


def spares_needles(stage: Arrangement) -> bool:
    """Whether each needle bears it on its most sensitive range, and the wrong way round."""
    for meter in stage.meters:
        if not meter.has_needle:
            continue
        level, unit = level_at(meter)
        most = min(_full_scales(meter, unit), default=math.inf) * forward_share(meter)
        if exceeds(level * meter.setup.turns, most):
            return False
    return True


def is_beyond_a_like_jack(meter: RoleSetup) -> bool:
    """Whether a weaker jack serves the same switch position, and so would pass a lead check."""
    function, setup, sheet = meter.unit.function, meter.setup, meter.unit.instrument
    if setup.unit != "A" or setup.turns != 1:  # a clamp's jaw is no jack
        return False
    alike = (range for range in function.ranges if range.position == meter.range.position)
    others = {function.port("input", range) for range in alike} - {setup.port}
    return any(exceeds(setup.value, amperes_borne(sheet, port)) for port in others & {*sheet.ports})


def forward_share(meter: RoleSetup) -> float:
    """How far up its scale a needle may be sent before its polarity is known."""
    is_one_sided = meter.unit.function.unipolar and not meter.setup.frequency
    return _BACKWARDS if is_one_sided else 1.0


def amperes_borne(meter: Instrument, port: str) -> float:
    """The least of what its rating, its ranges and its marking say."""
    stated = [meter.ports[port].current, panel.highest_range(meter, port, "A")]
    most = min(filter(None, stated), default=SMALLEST_FUSE)
    if most > panel.marked_amperes(meter, port):
        return SMALLEST_FUSE  # the file is wrong about this jack
    return most


def _current_ports(meter: Instrument) -> list[str]:
    return [port for port in meter.ports if panel.takes_current(meter, port)]


def _gentle_amperes(meter: Instrument) -> float:
    return min((amperes_borne(meter, port) for port in _current_ports(meter)), default=math.inf)


def _rated_volts(meter: Instrument) -> float:
    limits = []
    for port in meter.ports.values():
        for rating in (port, port.terminated):
            if rating:
                limits += [volts for volts in (rating.voltage, rating.ac_voltage) if volts]
    return min(limits, default=math.inf)


def _volts_sparing_fuses(meter: RoleSetup, source: RoleSetup) -> float:
    """A calibrator trips before most jacks are overloaded. A supply drives all that it has."""
    if not source.setup.volts:
        return math.inf
    sheet = meter.unit.instrument
    limits = []
    usual = panel.CALIBRATOR_AMPERES if source.unit.instrument.driver else math.inf
    for port in _current_ports(sheet):
        borne = amperes_borne(sheet, port)
        if (source.range.max_current or usual) > borne:
            shunts = [
                panel.shunt(function, range)
                for function, range in panel.ranges_on(sheet, port, "A")
            ]
            volts_on_any_shunt = min(panel.LEAST_BURDEN, borne * panel.USUAL_SHUNT)
            limits.append(borne * min(shunts) if shunts else volts_on_any_shunt)
    return min(limits, default=math.inf)


def _full_scales(meter: RoleSetup, unit: str) -> Iterator[float]:
    """The volts or amperes that take the needle to the end, in each position that feels them."""
    sheet = meter.unit.instrument
    is_ac = bool(meter.setup.frequency)
    for name, function in sheet.measures.items():
        is_own = function is meter.unit.function
        is_felt = is_alternating(name) == is_ac and function.needle is not False
        if (is_own or is_felt) and {unit, function.unit} <= {"V", "A"}:
            yield from (_full_scale(function, range, unit) for range in function.ranges)


def _full_scale(function: Function, range: Range, unit: str) -> float:
    if function.unit == unit:
        return range.full_scale
    if function.unit == "A":
        return range.full_scale * panel.shunt(function, range)
    ohms = function.resistance(range)
    return range.full_scale / ohms if ohms else panel.NEEDLE_CURRENT

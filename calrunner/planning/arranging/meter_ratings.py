"""What a meter must never meet, though no rating of a port says so."""

import math
from pathlib import Path

from calrunner.definitions import panel
from calrunner.definitions.instrument import Range
from calrunner.notation import function_name, show
from calrunner.planning.arranging.arrangement import RoleSetup
from calrunner.planning.arranging.ratings import BeyondRating, Refused, exceeds
from calrunner.planning.arranging.roles import UnitInRole

NEEDLE_OVERLOAD = 1.2  # of full scale
BACK_FED_VOLTS = 20.0  # the most that a calibrator's resistance output takes


def check_jack(meter: UnitInRole, range: Range) -> None:
    """A slip in the file, which no other point or bench would mend. Raises InputError."""
    port = meter.channel or meter.function.port("input", range)
    sheet, name = meter.instrument, meter.role.function
    if meter.function.unit not in ("V", "Hz") or port not in sheet.ports:
        return
    if panel.is_current_jack(sheet, port):
        own = ("ranges", meter.function.ranges.index(range)) if "input" in range.ports else ()
        cause = (
            f"{function_name(name)} would go into the {sheet.ports[port].terminals[0]} jack of "
            f"the {meter.name}, which is for current, and so a short. Name its voltage jack "
            "here. If this jack takes volts too, put the V of its marking in its 'terminals'"
        )
        raise sheet.document.error(("measures", name, *own, "ports"), cause)


def check_meter(meter: RoleSetup, source: RoleSetup) -> None:
    """Raises Refused."""
    setup, name = meter.setup, meter.unit.name
    if setup.value < 0 and meter.unit.function.unipolar:
        raise Refused(f"the {name} is unipolar, and {setup} would drive it backwards")
    if meter.has_needle and exceeds(setup.value, NEEDLE_OVERLOAD * setup.full_scale):
        scale = meter.range.range.text
        raise BeyondRating(f"{setup} is too much for the needle of the {name} on {scale}")
    _check_carrier(meter)
    _check_test_voltage(meter, source)


def _check_carrier(meter: RoleSetup) -> None:
    """Without an AC rating, a port's `voltage` may be a peak, and a counter has no range for it."""
    sheet, setup = meter.unit.instrument, meter.setup
    port = sheet.ports.get(setup.port)
    voltmeter = sheet.measures.get("ac_voltage")
    if not voltmeter or not port or port.ac_voltage:
        return
    most = max(voltmeter.ascending[-1].full_scale, (port.voltage or 0.0) / math.sqrt(2))
    if exceeds(setup.amplitude, most):
        raise BeyondRating(
            f"{show(setup.amplitude, 'V')} is beyond the AC ranges of the {meter.unit.name}, and "
            f"its file gives {port.terminals[0]} no 'ac_voltage' rating"
        )


def _check_test_voltage(meter: RoleSetup, source: RoleSetup) -> None:
    volts = meter.unit.function.test_volts(meter.range)
    if not volts or source is meter:
        return
    port = source.unit.instrument.ports[source.setup.port]
    most = BACK_FED_VOLTS if source.unit.role.source else port.voltage
    if most is not None and exceeds(volts, most):
        own = ("ranges", meter.unit.function.ranges.index(meter.range))
        keys = "measures", meter.setup.function, *(own if meter.range.test_voltage else ())
        place = Path(meter.unit.instrument.document.place((*keys, "test_voltage"))).name
        raise BeyondRating(
            f"the {meter.unit.name} puts out a test voltage of {show(volts, 'V')} ({place}), and "
            f"the {source.unit.name} takes only {show(most, 'V')} at {port.terminals[0]}"
        )

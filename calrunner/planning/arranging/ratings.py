"""What a source can put out, and what may be applied to everything that is connected to it."""

import math
from collections.abc import Iterable, Mapping

from calrunner.circuit import PortLevels
from calrunner.definitions.equipment import Equipment
from calrunner.definitions.instrument import Function, Range, Rating
from calrunner.definitions.names import split_port
from calrunner.notation import duration, show
from calrunner.planned.setup import Setup
from calrunner.planned.stages import OnTimeLimit
from calrunner.planning.arranging.roles import UnitInRole


class Unfit(Exception):
    """The point is unsafe on this bench, or nothing states its uncertainty."""


class OutOfReach(Unfit):
    """The source cannot put it out, or the unit has no range for it. Harmless to leave out."""


class Refused(Unfit):
    """No bench would make it right: it is beyond a rating, or the unit is not specified there."""


class BeyondRating(Refused):
    pass


class WrongSetting(Refused):
    """The instrument could do it, but not with a setting that the procedure states."""


class WrongQuantity(Refused):
    """The point is not of the section's quantity."""


def exceeds(applied: float, most: float) -> bool:
    """A value that is at its limit stays so, whatever a division has done to its last digit."""
    return abs(applied) > most * (1 + 1e-9)


def source_range(
    source: UnitInRole, level: float, frequency: float, function: Function | None = None
) -> Range:
    function = function or source.function
    wanted = show(level, function.unit)
    range = function.range_for(level)
    if not range or (level < 0 and (frequency or not function.has_sign(range))):
        raise OutOfReach(f"the {source.name} cannot put out {wanted}")
    step = function.resolution(range)
    steps = level / step if step else 0.0
    if abs(steps - round(steps)) > 1e-6 or (steps and not round(steps)):
        raise OutOfReach(
            f"the {source.name} cannot resolve {wanted}: its step is {show(step, function.unit)}"
        )
    rows = [row for table in function.accuracy for row in table.parsed_rows]
    if rows and not any(row.covers(range.range.value, level, frequency) for row in rows):
        raise OutOfReach(f"the {source.name} cannot put out {wanted} at {show(frequency, 'Hz')}")
    return range


def check_drive(source: UnitInRole, range: Range, setup: Setup, output: PortLevels) -> None:
    if setup.sensed and not range.sense:
        raise OutOfReach(f"the {source.name} has no sensing at {setup}")
    if setup.unit == "A" and math.isinf(output.V):
        raise Unfit(f"the {source.name} would drive its current into an open circuit")
    for needed, most, unit, what in (
        (output.V, range.compliance, "V", "compliance voltage"),
        (output.A, range.max_current, "A", "output current"),
    ):
        if most is not None and exceeds(needed, most):
            raise Unfit(
                f"the load needs {show(abs(needed), unit, 3)}, beyond the {source.name}'s "
                f"{what} of {show(most, unit)}"
            )


def check_ratings(
    equipment: Equipment,
    source: Setup,
    signals: Mapping[str, PortLevels],
    terminated: set[str | None],
) -> None:
    for end, signal in signals.items():
        unit, name = split_port(end)
        port = equipment.instruments[unit].ports[name]
        rating: Rating | None = port.terminated if end in terminated else port
        where = f"the {equipment.describe(unit)} at {port.terminals[0]}"
        if rating is None:
            raise Refused(f"{where} has no termination")
        for applied, most, symbol in (
            (signal.V, _most_volts(rating, source), "V"),
            (signal.A, rating.current, "A"),
            (signal.V * source.frequency, rating.volt_hertz, "V·Hz"),
        ):
            if most is not None and math.isfinite(applied) and exceeds(applied, most):
                raise BeyondRating(
                    f"{show(abs(applied), symbol, 4)} is beyond the rating of {where}, "
                    f"{show(most, symbol)}"
                )


def _most_volts(rating: Rating, source: Setup) -> float | None:
    if source.function == "pulse":
        return rating.peak or rating.voltage
    if source.frequency:
        return rating.ac_voltage or rating.voltage
    return rating.voltage


def check_time(limits: Iterable[OnTimeLimit], seconds: float) -> None:
    for limit in limits:
        if seconds > limit.on:
            raise Unfit(
                f"it takes {duration(seconds)}, and the {limit.name} allows {duration(limit.on)}"
            )


def time_limits(
    equipment: Equipment, signals: Mapping[str, PortLevels], at_any_current: bool = False
) -> tuple[OnTimeLimit, ...]:
    """Of all that the current passes through, where it is above their threshold."""
    limits = []
    for end, signal in signals.items():
        unit, name = split_port(end)
        limit = equipment.instruments[unit].ports[name].time_limit
        if limit and exceeds(signal.A, 0.0 if at_any_current else limit.above):
            limits.append(OnTimeLimit(limit.most, limit.rest, equipment.describe(unit)))
    return tuple(limits)

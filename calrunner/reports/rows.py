"""A point as a row of a calibration sheet: in its range's own unit, with its display's digits."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal

from calrunner.evaluation.point import PointResult
from calrunner.notation import as_displayed, power_for, shifted, show, symbol
from calrunner.parsing.units import parse_unit
from calrunner.planned.setup import Setup
from calrunner.planned.stages import DUT
from calrunner.planned.steps import PlannedPoint
from calrunner.planned.terms import SETTING
from calrunner.reports import figures
from calrunner.uncertainty import rounding

_SETTINGS = {
    "nplc": "integration over {} mains cycles",
    "delay": "a delay of {} s",
    "termination": "a termination of {} Ω",
    "timebase": "{} s a division",
    "averages": "{} averages",
    "zero": "a zero taken at each point",
}


def own_setup(planned: PlannedPoint) -> Setup:
    stage = planned.stages[0]
    return stage.setups.get(DUT, stage.source).setup


def sheet_row(planned: PlannedPoint, point: PointResult) -> dict[str, str]:
    """A key that does not apply is empty. For a source, `reading` is what was measured of it."""
    setup, is_source = own_setup(planned), planned.indicated == SETTING
    unit = setup.shown_in if setup.unit == point.unit else ""
    unit = unit or symbol(point.unit, power_for(planned.nominal or point.U, point.unit))
    scale, step = float(parse_unit(unit).scale), setup.resolution * (setup.unit == point.unit)
    place_of_u = rounding.significant(float(point.reported["U"]))
    place = figures.telling_place(point, place_of_u)

    def fixed(value: float | None, to: Decimal = place) -> str:
        if value is None:
            return ""
        rounded, power = rounding.to_place_of(value, to), round(math.log10(scale))
        return shifted(rounded, power) if math.isclose(scale, 10**power) else f"{value / scale:.6g}"

    count = Decimal(1).scaleb(_exponent(Decimal(f"{step:.3g}").normalize()))

    def shown(value: float, to: Decimal, direction: str = ROUND_HALF_UP) -> str:
        """To that place or U's, whichever is finer, and with no zeros beyond the display's."""
        to = min(to, place, key=_exponent) if step else place
        number = Decimal(f"{value:.12g}")
        if to and _exponent(to) > _exponent(number):
            number = number.quantize(to, direction)
        return as_displayed(float(number), step or scale, scale)

    def limits(lower: float | None, upper: float | None) -> tuple[str, str]:
        """A tenth of a count, and inwards, so that no reading seems to be on the wrong side."""
        return (
            "" if lower is None else shown(lower, count.scaleb(-1), ROUND_CEILING),
            "" if upper is None else shown(upper, count.scaleb(-1), ROUND_FLOOR),
        )

    reference = planned.expected
    if point.indicated is not None and point.error is not None:
        reference = point.indicated - point.error
    applied, reading = shown(reference, count), fixed(point.indicated)
    lower, upper = limits(point.lower, point.upper)
    if point.watched and planned.indicated in point.readings:
        ends = point.readings[str(planned.indicated)]
        reading = " to ".join(as_displayed(each, step or scale, scale) for each in ends)
    if is_source:
        setting = planned.nominal if point.indicated is None else point.indicated
        applied, reading = shown(setting, count), fixed(None if point.error is None else reference)
        sides = reversed(point.error_limits or (None, None))
        lower, upper = limits(*(None if side is None else setting - side for side in sides))
    elif not planned.indicated:  # no one value is the unit's, so the limits are the error's
        lower, upper = limits(*point.error_limits or (None, None))
    numbers = {"applied": applied, "reading": reading, "lower": lower, "upper": upper}
    numbers |= {"error": fixed(point.error), "U": fixed(float(place_of_u), place_of_u)}
    row = {key: f"{text} {unit}".strip() * bool(text) for key, text in numbers.items()}
    if setup.unit != point.unit:
        row["applied"] = show(planned.nominal, setup.unit)
    if point.problem:
        row |= {"reading": point.reported["value"], "U": ""}
    signal = show(planned.frequency, "Hz") if planned.frequency else ""
    return row | {
        "range": f"{point.ranges.get(DUT, '')} {setup.channel.upper()}".strip(),
        "signal": show(planned.amplitude, "V") if planned.amplitude else signal,
        "verdict": figures.verdict_of(point),
    }


def _exponent(number: Decimal) -> int:
    return int(number.as_tuple().exponent)


def screen_row(planned: PlannedPoint, point: PointResult) -> dict[str, str]:
    """As `sheet_row`, with the signal beside the applied value, and both `limits` in one."""
    row = sheet_row(planned, point)
    limits = f"{row['lower'].rpartition(' ')[0] or 'any'} to {row['upper'] or 'any'}"
    return row | {
        "applied": f"{row['applied']} {row['signal']}".strip(),
        "limits": ("" if planned.indicated else "error ") + limits if point.error_limits else "",
    }


def share_used(point: PointResult) -> float | None:
    """Of the tolerance on the side of the error, with its sign."""
    return point.error / point.tolerance if point.error is not None and point.tolerance else None


def conditions(planned: PlannedPoint, point: PointResult) -> list[str]:
    """What bears on the result, in words: how it was connected, set and read."""
    stage, found = planned.stages[0], []
    setups = [each.setup for each in stage.setups.values()]
    if own_setup(planned).unit in ("ohm", "F") and stage.loops:
        is_sensed = any(setup.sensed for setup in setups)
        wiring = "4-wire" if is_sensed else "2-wire"
        found += ["2-wire with lead compensation" if any(s.compensated for s in setups) else wiring]
    if stage.is_passive and not planned.nominal:
        found += ["input shorted" if stage.loops else "input open"]
    for meter in stage.meters.values():
        found += [_setting(*each) for each in meter.setup.settings.stated.items()]
    if (turns := own_setup(planned).turns) != 1:
        found += [f"through a coil of {turns} turns"]
    if stage.window:
        found += ["the source stepped until the needle was on the mark"]
    elif point.watched:
        found += [f"display watched for {point.watched} updates"] * (point.watched > 1)
    elif count := max(map(len, point.readings.values()), default=0):
        found += [f"mean of {count} readings"]
    return list(filter(None, found))


def _setting(key: str, value: object) -> str:
    if key == "zero" and not value:
        return ""
    text = f"{value:g}" if isinstance(value, float) else str(value)
    if isinstance(value, bool):
        text = "on" if value else "off"
    return _SETTINGS.get(key, key.replace("_", " ") + " {}").format(text)

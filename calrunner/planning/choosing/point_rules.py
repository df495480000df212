"""Where to test each range: after EURAMET cg-15 for a meter, and by band for a source.

The guide's tables were not seen whole, so a certificate says only that it is based on them.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from calrunner.definitions.instrument import Function, Range
from calrunner.definitions.names import is_alternating
from calrunner.parsing.quantities import Span

_MIDDLES = {"V": 10.0, "A": 0.01, "ohm": 1e4}
_FINE, _FINEST = 19_999, 100_000  # counts: 4½ digits, and 5½
_KHZ = 1e3
Row = dict[int, tuple[float, ...]]  # per cent of the range: frequencies


@dataclass(frozen=True)
class WantedPoint:
    """`value` is in SI units, and `frequency` is 0 for DC."""

    range: Range
    value: float
    frequency: float = 0.0


def counts_of(function: Function) -> float:
    steps = ((range.full_scale, function.resolution(range)) for range in function.ranges)
    return max((round(top / step) for top, step in steps if step), default=0)


def two_digits(value: float) -> float:
    return float(f"{value:.2g}")


def for_meter(name: str, function: Function) -> list[WantedPoint]:
    is_ac = is_alternating(name)
    points = []
    kind = f"{'ac' if is_ac else 'dc'} {function.unit}"
    is_usual = name in ("dc_voltage", "dc_current", "resistance") or (
        is_ac and function.unit in ("V", "A")
    )

    def from_the_middle(range: Range) -> float:
        return abs(math.log(abs(range.range.value or 1) / _MIDDLES.get(function.unit, 1.0)))

    for ranges in _by_jack(function):
        middle = min(ranges, key=from_the_middle)
        for range in ranges:
            if function.unit == "°C":
                ends = [range.lowest.value if range.lowest else 0.0, 0.0, range.full_scale]
                points += [WantedPoint(range, value) for value in ends if range.holds(value)]
                continue
            is_lowest = range is function.ascending[0]
            row = _steady(90, 10) if is_lowest else _steady(90)
            if is_usual:
                row = _row(kind, range.range.value, counts_of(function), range is middle, is_lowest)
            points += _within_specification(function, range, row, is_ac)
    if is_ac:
        for range in sorted(function.ranges, key=from_the_middle):
            for band in function.bands(range):
                if not any(band.low < wanted.frequency <= band.high for wanted in points):
                    points.append(WantedPoint(range, top_of(range), inside(band)))
    return list(dict.fromkeys(points))


def for_source(name: str, function: Function) -> list[WantedPoint]:
    points = []
    for range in function.ascending:
        top, low = top_of(range), low_of(function, range)
        if range.deviation is not None:
            points.append(WantedPoint(range, range.range.value))
        elif is_alternating(name):
            bands = function.bands(range)
            points += [WantedPoint(range, low, _nearest(bands, _KHZ))]
            points += [WantedPoint(range, top, inside(band)) for band in bands]
        elif function.unit in ("V", "A"):
            is_lowest = range is function.ascending[0]
            points.append(WantedPoint(range, 0.0 if is_lowest else low))
            points.append(WantedPoint(range, top))
            if function.has_sign(range):
                points.append(WantedPoint(range, -top))
        else:
            points.append(WantedPoint(range, range.full_scale if function.unit == "°C" else top))
    return list(dict.fromkeys(points))


def _steady(*percents: int) -> Row:
    return dict.fromkeys(percents, (0.0,))


def _row(kind: str, size: float, counts: float, is_middle: bool, is_lowest: bool) -> Row:
    is_fine = counts >= _FINE
    is_finest = counts >= _FINEST
    if kind == "dc V":
        percents = [10, 90, -90]
        if is_middle:
            percents += [-10, 50]
        if is_middle and is_fine:
            percents += [30, 70]
        if is_finest and size > 200:
            percents.append(50)
        if is_lowest:
            percents.append(0)
        return _steady(*percents)
    if kind == "dc A":
        percents = [90]
        if is_middle or is_finest:
            percents += [10, -90]
        if size >= 1:
            percents.append(50)
        return _steady(*percents)
    if kind == "dc ohm":
        percents = [10, 90]
        if is_lowest:
            percents.append(0)
        if is_middle and not is_finest:
            percents.append(50)
        return _steady(*percents)
    if kind == "ac A":
        row: Row = {}
        if is_middle or is_finest:
            row[10] = (_KHZ,)
        row[90] = (50, _KHZ, 5 * _KHZ) if is_finest else (50, _KHZ)
        return row
    if is_finest:
        return _finest_ac_voltage(size, is_middle)
    return _ac_voltage(size, is_middle, is_fine)


def _ac_voltage(size: float, is_middle: bool, is_fine: bool) -> Row:
    three = (50, _KHZ, 20 * _KHZ)
    if is_middle:
        return {10: three if is_fine else (50, _KHZ), 50: (50,), 90: three}
    if size < 0.5:
        return {10: (50, _KHZ), 90: (50, _KHZ)}
    return {10: three, 90: three} if is_fine else {90: (50, _KHZ)}


def _finest_ac_voltage(size: float, is_middle: bool) -> Row:
    three = (50, _KHZ, 20 * _KHZ)
    if is_middle:
        linearity: Row = dict.fromkeys((30, 50, 70), (_KHZ,))
        return linearity | {10: three, 90: (*three, 50 * _KHZ, 100 * _KHZ, 300 * _KHZ, 1e6)}
    if size < 0.5:
        return {10: three, 90: three}
    if size > 200:
        return {10: three, 50: (_KHZ, 50 * _KHZ), 90: (50, _KHZ, 30 * _KHZ)}
    return {10: three, 90: (*three, 50 * _KHZ, 100 * _KHZ)}


def _within_specification(
    function: Function, range: Range, row: Row, is_ac: bool
) -> Iterator[WantedPoint]:
    size = min(range.range.value, range.full_scale)
    least = max(
        function.specified_from * range.range.value, range.lowest.value if range.lowest else 0
    )
    for percent, frequencies in row.items():
        value = two_digits(size * percent / 100)
        if percent < 0 and not function.has_sign(range):
            continue
        if 0 < value < least <= 0.2 * size:  # 10 % stands for the start of the range
            value = _upwards(least)
        if abs(value) >= least:
            bands = function.bands(range) if is_ac else []
            yield from (WantedPoint(range, value, _nearest(bands, hertz)) for hertz in frequencies)


def _by_jack(function: Function) -> list[list[Range]]:
    jacks: dict[str, list[Range]] = {}
    for range in function.ascending:
        jacks.setdefault(function.port("input", range), []).append(range)
    return list(jacks.values())


def top_of(range: Range) -> float:
    return two_digits(0.9 * min(range.range.value, range.full_scale))


def low_of(function: Function, range: Range) -> float:
    """A calibrator takes the smallest range that holds a value."""
    below = [
        other.full_scale * 1.001 for other in function.ranges if other.full_scale < range.full_scale
    ]
    return _upwards(
        max([range.range.value / 10, *below, range.lowest.value if range.lowest else 0])
    )


def _upwards(value: float) -> float:
    """To two digits."""
    step = 10.0 ** (math.floor(math.log10(value)) - 1) if value > 0 else 1.0
    return two_digits(math.ceil(value / step - 1e-9) * step)


def _nearest(bands: list[Span], hertz: float) -> float:
    within = (min(max(hertz, band.low), band.high) for band in bands)
    return min(within, key=lambda frequency: abs(math.log(frequency / hertz)), default=hertz)


def inside(band: Span) -> float:
    """A round frequency that no other band shares."""
    middle = math.sqrt(max(band.low, 1) * band.high)
    rounded = (_KHZ, float(f"{middle:.1g}"), two_digits(middle))
    return next((hertz for hertz in rounded if band.low < hertz < band.high), band.high)

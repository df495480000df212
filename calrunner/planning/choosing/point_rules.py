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
_K = 1e3
Row = dict[int, tuple[float, ...]]  # per cent of the range: frequencies


@dataclass(frozen=True)
class WantedPoint:
    """`value` is in SI units, and `frequency` is 0 for DC."""

    range: Range
    value: float
    frequency: float = 0.0


def counts_of(function: Function) -> float:
    steps = ((each.full_scale, function.resolution(each)) for each in function.ranges)
    return max((round(top / step) for top, step in steps if step), default=0)


def two_digits(value: float) -> float:
    return float(f"{value:.2g}")


def for_meter(name: str, function: Function) -> list[WantedPoint]:
    is_ac, found = is_alternating(name), []
    kind = f"{'ac' if is_ac else 'dc'} {function.unit}"
    is_usual = name in ("dc_voltage", "dc_current", "resistance") or (
        is_ac and function.unit in ("V", "A")
    )

    def from_the_middle(range: Range) -> float:
        return abs(math.log(abs(range.range.value or 1) / _MIDDLES.get(function.unit, 1.0)))

    for ranges in _by_jack(function):
        middle = min(ranges, key=from_the_middle)
        for each in ranges:
            if function.unit == "°C":
                ends = [each.lowest.value if each.lowest else 0.0, 0.0, each.full_scale]
                found += [WantedPoint(each, value) for value in ends if each.holds(value)]
                continue
            is_lowest = each is function.ascending[0]
            row = _steady(90, *[10] * is_lowest)
            if is_usual:
                row = _row(kind, each.range.value, counts_of(function), each is middle, is_lowest)
            found += _within_specification(function, each, row, is_ac)
    for each in sorted(function.ranges, key=from_the_middle) if is_ac else ():
        for band in function.bands(each):
            if not any(band.low < wanted.frequency <= band.high for wanted in found):
                found.append(WantedPoint(each, top_of(each), inside(band)))
    return list(dict.fromkeys(found))


def for_source(name: str, function: Function) -> list[WantedPoint]:
    found = []
    for each in function.ascending:
        top, low = top_of(each), low_of(function, each)
        if each.deviation is not None:
            found.append(WantedPoint(each, each.range.value))
        elif is_alternating(name):
            bands = function.bands(each)
            found += [WantedPoint(each, low, _nearest(bands, _K))]
            found += [WantedPoint(each, top, inside(band)) for band in bands]
        elif function.unit in ("V", "A"):
            signed = [-top] * function.has_sign(each)
            found += [
                WantedPoint(each, value)
                for value in (0.0 if each is function.ascending[0] else low, top, *signed)
            ]
        else:
            found.append(WantedPoint(each, each.full_scale if function.unit == "°C" else top))
    return list(dict.fromkeys(found))


def _steady(*percents: int) -> Row:
    return dict.fromkeys(percents, (0.0,))


def _row(kind: str, size: float, counts: float, is_middle: bool, is_lowest: bool) -> Row:
    is_fine, is_finest, zero = counts >= _FINE, counts >= _FINEST, [0] * is_lowest
    if kind == "dc V":
        middle = [-10, 50, *[30, 70] * is_fine] * is_middle
        return _steady(10, 90, -90, *middle, *[50] * (is_finest and size > 200), *zero)
    if kind == "dc A":
        return _steady(90, *[10, -90] * (is_middle or is_finest), *[50] * (size >= 1))
    if kind == "dc ohm":
        return _steady(10, 90, *zero, *[50] * (is_middle and not is_finest))
    if kind == "ac A":
        low: Row = {10: (_K,)} if is_middle or is_finest else {}
        return low | {90: (50, _K, *[5 * _K] * is_finest)}
    return (
        _finest_ac_voltage(size, is_middle) if is_finest else _ac_voltage(size, is_middle, is_fine)
    )


def _ac_voltage(size: float, is_middle: bool, is_fine: bool) -> Row:
    three = (50, _K, 20 * _K)
    if is_middle:
        return {10: three if is_fine else (50, _K), 50: (50,), 90: three}
    if size < 0.5:
        return {10: (50, _K), 90: (50, _K)}
    return {10: three, 90: three} if is_fine else {90: (50, _K)}


def _finest_ac_voltage(size: float, is_middle: bool) -> Row:
    three = (50, _K, 20 * _K)
    if is_middle:
        linearity: Row = dict.fromkeys((30, 50, 70), (_K,))
        return linearity | {10: three, 90: (*three, 50 * _K, 100 * _K, 300 * _K, 1e6)}
    if size < 0.5:
        return {10: three, 90: three}
    if size > 200:
        return {10: three, 50: (_K, 50 * _K), 90: (50, _K, 30 * _K)}
    return {10: three, 90: (*three, 50 * _K, 100 * _K)}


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
    for each in function.ascending:
        jacks.setdefault(function.port("input", each), []).append(each)
    return list(jacks.values())


def top_of(range: Range) -> float:
    return two_digits(0.9 * min(range.range.value, range.full_scale))


def low_of(function: Function, range: Range) -> float:
    """A calibrator takes the smallest range that holds a value."""
    below = [
        each.full_scale * 1.001 for each in function.ranges if each.full_scale < range.full_scale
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
    return min(within, key=lambda each: abs(math.log(each / hertz)), default=hertz)


def inside(band: Span) -> float:
    """A round frequency that no other band shares."""
    middle = math.sqrt(max(band.low, 1) * band.high)
    rounded = (_K, float(f"{middle:.1g}"), two_digits(middle))
    return next((each for each in rounded if band.low < each < band.high), band.high)

"""A point as a row of text. Every table, on paper or on a screen, takes its cells from here."""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal

from calrunner.definitions.names import DUT
from calrunner.evaluation.point import ERROR, Limits, PointResult, limits_text
from calrunner.notation import as_displayed, power_for, shifted, show, span_text, symbol
from calrunner.parsing.units import parse_unit
from calrunner.planned.steps import PlannedPoint
from calrunner.reports import figures
from calrunner.reports.figures import FLICKER, UNDECIDED, with_prefix
from calrunner.uncertainty import rounding


@dataclass(frozen=True)
class ResultRow:
    """A cell that does not apply is empty.

    For a source, `applied` is its setting and `reading` what was measured of it. `lower` and
    `upper` bound the reading, or else the error. `tolerance` and `acceptance` bound the error.
    """

    label: str
    range: str
    applied: str
    signal: str
    reading: str
    lower: str
    upper: str
    value: str
    error: str
    U: str
    relative: str
    k: str
    tolerance: str
    acceptance: str
    tur: str
    risk: str
    pfa: str
    verdict: str
    bounds_error: bool

    @property
    def point(self) -> str:
        return f"{self.applied} {self.signal}".strip()

    @property
    def limits(self) -> str:
        """Both in one cell."""
        if not self.lower and not self.upper:
            return ""
        lower = self.lower.rpartition(" ")[0] if self.upper and " " in self.lower else self.lower
        span = span_text(lower, self.upper)
        return f"error {span}" if self.bounds_error else span


def row_of(planned: PlannedPoint, point: PointResult, with_prefixes: bool = False) -> ResultRow:
    """In the unit of its range. `with_prefixes` gives the error and U a prefix of their own."""
    digits, has_error = _Digits(planned, point), ERROR in planned.units
    value = digits.prefixed(point.value, power_for(point.value or 0, point.unit))
    error, expanded = digits.fixed(point.error), digits.fixed(float(digits.U), digits.U)
    if with_prefixes or not has_error:
        error = digits.prefixed(point.error)
        expanded = with_prefix(digits.U, point.unit, digits.power)
    applied, reading = _applied_and_reading(planned, point, digits)
    signal = _signal(planned)
    if not has_error:
        applied, signal = point.label, ""
        reading = value if point.readings else ""
    if point.problem:
        reading, expanded = point.reported["value"], ""
    limits = point.limits
    return ResultRow(
        label=label_of(point),
        range=f"{point.ranges.get(DUT, '')} {planned.own_setup.channel.upper()}".strip(),
        applied=applied,
        signal=signal,
        reading=reading,
        lower=digits.limit(limits.lower, ROUND_CEILING) if limits else "",
        upper=digits.limit(limits.upper, ROUND_FLOOR) if limits else "",
        value=value,
        error=error,
        U=expanded,
        relative=figures.relative_u(point) if point.value else "",
        k=f"{point.k:.2f}",
        tolerance=digits.error_limits(point.error_limits),
        acceptance=digits.error_limits(point.acceptance_limits),
        tur="" if point.tur is None else f"{point.tur:.1f}",
        risk=figures.percent(point.risk),
        pfa=figures.percent(point.pfa),
        verdict=f"{point.verdict}{mark_of(point)}" if point.verdict else "",
        bounds_error=planned.bounded == "error",
    )


def label_of(point: PointResult) -> str:
    return f"{point.label} {point.channel.upper()}" if point.channel else point.label


def mark_of(point: PointResult) -> str:
    undecided = UNDECIDED if point.conclusive is False else ""
    return undecided + FLICKER if point.flicker_outside else undecided


def share_used(point: PointResult) -> float | None:
    """Of the tolerance on the side of the error, with its sign."""
    return point.error / point.tolerance if point.error is not None and point.tolerance else None


def _signal(planned: PlannedPoint) -> str:
    if planned.signal.amplitude:
        return show(planned.signal.amplitude, "V")
    return show(planned.signal.frequency, "Hz") if planned.signal.frequency else ""


def _applied_and_reading(
    planned: PlannedPoint, point: PointResult, digits: "_Digits"
) -> tuple[str, str]:
    if planned.bounded == "output":
        applied = planned.nominal if point.indicated is None else point.indicated
        reading = digits.fixed(point.reference)
    else:
        applied = planned.expected if point.reference is None else point.reference
        reading = digits.fixed(point.indicated)
        if point.watched and (ends := point.readings.get(planned.indicated or "")):
            reading = digits.as_typed(ends)
    if planned.own_setup.unit != point.unit:
        return show(planned.nominal, planned.own_setup.unit), reading
    return digits.as_set(applied), reading


class _Digits:
    """Rounds the figures of one row. `U` is rounded, and `power` is that of its prefix."""

    def __init__(self, planned: PlannedPoint, point: PointResult) -> None:
        setup, self._unit = planned.own_setup, point.unit
        is_displayed = setup.unit == point.unit
        self._shown_in = setup.shown_in if is_displayed else ""
        if not self._shown_in:
            self._shown_in = symbol(point.unit, power_for(planned.nominal or point.U, point.unit))
        self._scale = float(parse_unit(self._shown_in).scale)
        self._step = setup.resolution if is_displayed else 0.0
        self._count = Decimal(1).scaleb(_exponent(Decimal(f"{self._step:.3g}").normalize()))
        # The text of U cannot show its own place: "530" is good to the tens only.
        self.U = rounding.significant(float(point.reported["U"]))
        self.power = power_for(float(self.U) or point.error or 0, point.unit)
        self._place = place_of(point)

    def fixed(self, value: float | None, place: Decimal | None = None) -> str:
        if value is None:
            return ""
        power = round(math.log10(self._scale))
        if not math.isclose(self._scale, 10**power):
            return self._with_unit(f"{value / self._scale:.6g}")
        rounded = rounding.to_place_of(value, self._place if place is None else place)
        return self._with_unit(shifted(rounded, power))

    def prefixed(self, value: float | None, least_power: int = -99) -> str:
        if value is None:
            return ""
        rounded = rounding.to_place_of(value, self._place)
        return with_prefix(rounded, self._unit, max(self.power, least_power))

    def as_typed(self, ends: list[float]) -> str:
        return self._with_unit(" to ".join(map(self._as_displayed, ends)))

    def as_set(self, value: float) -> str:
        return self._to_place(value, self._count, ROUND_HALF_UP)

    def limit(self, value: float | None, inwards: str) -> str:
        """To a tenth of a count, and inwards, so that no reading seems to be on the wrong side."""
        return "" if value is None else self._to_place(value, self._count.scaleb(-1), inwards)

    def error_limits(self, limits: Limits | None) -> str:
        """ "none" where a guard band leaves nothing between them."""
        if not limits:
            return ""
        lower, upper = limits
        if lower is not None and upper is not None and lower > upper:
            return "none"
        return limits_text(
            limits,
            lambda size: with_prefix(_rounded_limit(size, self._place), self._unit, self.power),
        )

    def _to_place(self, value: float, place: Decimal, direction: str) -> str:
        """That place or U's, whichever is finer, and with no zeros beyond the display's."""
        place = min(place, self._place, key=_exponent) if self._step else self._place
        number = Decimal(f"{value:.12g}")
        if place and _exponent(place) > _exponent(number):
            number = number.quantize(place, direction)
        return self._with_unit(self._as_displayed(float(number)))

    def _as_displayed(self, value: float) -> str:
        return as_displayed(value, self._step or self._scale, self._scale)

    def _with_unit(self, number: str) -> str:
        return f"{number} {self._shown_in}".strip()


def place_of(point: PointResult) -> Decimal:
    """That of U, or a finer one where the row would seem to contradict its verdict."""
    place = rounding.significant(float(point.reported["U"]))
    if point.error is None or not place:
        return place
    sides = [*(point.error_limits or ()), *(point.acceptance_limits or ())]
    limits = [limit for limit in sides if limit is not None and limit * point.error > 0]
    for _ in range(8):
        if all(_is_shown_rightly(point.error, limit, place) for limit in limits):
            break
        place = place.quantize(Decimal(1).scaleb(_exponent(place) - 1))
    return place


def _is_shown_rightly(error: float, limit: float, place: Decimal) -> bool:
    """Whether, once both are rounded, the error is on its true side of the limit."""
    is_beyond = abs(rounding.decimal(error)) - abs(rounding.decimal(limit)) > abs(place) / 10**7
    seems_beyond = abs(rounding.to_place_of(error, place)) > abs(_rounded_limit(limit, place))
    return is_beyond == seems_beyond


def _rounded_limit(limit: float, place: Decimal) -> Decimal:
    """A limit is no measurement, so it keeps three digits however coarse U is."""
    three, placed = rounding.significant(limit, 3), rounding.to_place_of(limit, place)
    return three.normalize() if abs(float(three) - limit) < abs(float(placed) - limit) else placed


def _exponent(number: Decimal) -> int:
    return int(number.as_tuple().exponent)

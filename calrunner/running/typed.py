"""A reading as an operator types it: one value, or the lowest and the highest."""

import re
from contextlib import suppress

from calrunner.notation import power_for, symbol
from calrunner.parsing.quantities import OVERLOAD, parse_quantity
from calrunner.parsing.units import parse_unit
from calrunner.planned.setup import Setup

_OVERLOADED = ("ol", "0l", "o.l", "0.l", "-ol", "ovld", "overload")
_TWO = re.compile(r" ?(?:\bto\b|\.\.\.?|…|/|;|, ) ?|(?<=\d) ?[-–] ?(?=-?[\d.])")
_BARE = r"[-+−]?[\d.,]+"


def typed_unit(setup: Setup) -> str:
    """That of the display."""
    return setup.shown_in or symbol(setup.unit, power_for(setup.range, setup.unit))


def is_overload(answer: str) -> bool:
    return answer.lower() in _OVERLOADED


def typed_values(answer: str, setup: Setup, may_be_two: bool) -> list[float]:
    """In SI units, the lowest first. Raises ValueError."""
    parts = _TWO.split(answer) if may_be_two else [answer]
    if may_be_two and len(parts) == 1 and re.fullmatch(f"{_BARE} {_BARE}", answer):
        # 1 000 is a thousand; 998 999 is two values, because no such number fits the range.
        with suppress(ValueError):
            if abs(joined := _value(answer, setup)) <= 2 * setup.full_scale:
                return [joined]
        parts = answer.split()
    if len(parts) > 2:
        raise ValueError("type one value, or the lowest and the highest")
    own = re.sub(f"^{_BARE} ?", "", parts[-1])
    values = (
        _value(f"{part} {own}" if re.fullmatch(_BARE, part) else part, setup) for part in parts
    )
    return sorted(set(values))


def _value(answer: str, setup: Setup) -> float:
    value = parse_quantity(answer, typed_unit(setup), decimal_comma=True).on_scale(setup.unit)
    if abs(value) >= OVERLOAD / 1e12:
        raise ValueError("for an overload, type OL")
    return float(f"{value / float(parse_unit(setup.unit).scale):.15g}")

"""Rounding for the page: U to two significant digits, the value to the same place (GUM 7.2.6)."""

from decimal import ROUND_CEILING, ROUND_HALF_UP, Context, Decimal

_WIDE = Context(prec=700)


def decimal(number: float) -> Decimal:
    """The number without the noise of binary arithmetic in its last bits."""
    return Decimal(f"{number:.15g}")


def significant(number: float, digits: int = 2, rounding: str = ROUND_HALF_UP) -> Decimal:
    if number == 0:
        return Decimal(0)
    rounded = Context(prec=digits, rounding=rounding).create_decimal(decimal(number))
    return rounded.quantize(Decimal(1).scaleb(rounded.adjusted() - digits + 1))


def rounded_uncertainty(expanded: float, floor: float = 0.0) -> Decimal:
    """Two significant digits, and never below `floor`, even through rounding (ILAC P14)."""
    return max(significant(expanded), significant(floor, rounding=ROUND_CEILING))


def to_place_of(value: float, uncertainty: Decimal) -> Decimal:
    if not uncertainty:
        return decimal(value + 0.0)
    rounded = decimal(value).quantize(uncertainty, ROUND_HALF_UP, _WIDE)
    return rounded or abs(rounded)


def report(value: float, expanded: float, floor: float = 0.0) -> dict[str, str]:
    """The value and U as plain decimals: 10931.4 and 529.6 give "10930" and "530"."""
    uncertainty = rounded_uncertainty(expanded, floor)
    return {"value": f"{to_place_of(value, uncertainty):f}", "U": f"{uncertainty:f}"}

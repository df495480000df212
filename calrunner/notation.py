"""Write numbers as a person reads them: with a prefix and a unit."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal

PREFIXES = {-12: "p", -9: "n", -6: "µ", -3: "m", 0: "", 3: "k", 6: "M", 9: "G"}
MOST_NAMED = 12
_PREFIXABLE = {"V", "A", "ohm", "Hz", "m", "s", "W", "F", "H", "S"}


# Control codes, and the overrides and embeddings that would reorder the text after them.
_UNSAFE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def visible(text: str) -> str:
    """A user's text for a screen or a page, where it must not act. Its length stays the same."""
    return _UNSAFE.sub("\ufffd", text.replace("\r\n", " \n"))


def symbol(unit: str, power: int = 0) -> str:
    return PREFIXES[power] + unit.replace("ohm", "Ω")


def power_for(value: float, unit: str) -> int:
    """The power of ten whose prefix leaves one to three digits before the point."""
    if unit not in _PREFIXABLE or value == 0 or not math.isfinite(value):
        return 0
    return max(-12, min(9, Decimal(f"{value:.9g}").adjusted() // 3 * 3))


def shifted(number: str | Decimal, power: int) -> str:
    """A rounded decimal divided by 10**power, with exactly the digits that it had."""
    sign, digits, exponent = Decimal(number).as_tuple()
    return f"{Decimal((sign, digits, int(exponent) - power)):f}"


def show(value: float, unit: str, digits: int = 10) -> str:
    """0.0002 and "A" give "200 µA"."""
    rounded = float(f"{value:.{digits}g}") + 0.0
    power = power_for(rounded, unit)
    if rounded and not 1e-6 <= abs(rounded) / 10.0**power < 1e12:
        return f"{rounded:.{digits}g} {symbol(unit)}".strip()
    number = Decimal(repr(rounded)).scaleb(-power).normalize()
    return f"{number:f} {symbol(unit, power)}".strip()


def duration(seconds: float) -> str:
    minutes = round(seconds / 60)
    if seconds < 90:
        return f"{seconds:.0f} s"
    if minutes < 60:
        return f"{minutes} min"
    return f"{minutes // 60} h {minutes % 60} min".removesuffix(" 0 min")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def some(labels: Iterable[str], between: str = ", ", most: int = MOST_NAMED) -> str:
    """The first of them, and how many more there are."""
    labels = list(labels)
    more = f" and {len(labels) - most} more" if len(labels) > most else ""
    return between.join(labels[:most]) + more


def span_text(lower: str, upper: str) -> str:
    """Either end may be empty."""
    if lower and upper:
        return f"{lower} to {upper}"
    return f"at least {lower}" if lower else f"at most {upper}"


def sentence(text: str) -> str:
    """A clause with a capital and a full stop. A leading unit or name keeps its case."""
    first = text.split(" ", 1)[0]
    text = text[0].upper() + text[1:] if first.isalpha() and first.islower() else text
    return text if text.endswith((".", "?")) else f"{text}."


def function_name(function: str) -> str:
    """dc_current as "DC current"."""
    kind, _, rest = function.partition("_")
    return f"{kind.upper() if kind in ('ac', 'dc') else kind} {rest}".replace("_", " ").strip()


def function_title(function: str) -> str:
    name = function_name(function)
    return name[:1].upper() + name[1:]


def as_displayed(value: float, step: float, scale: float) -> str:
    """In a display's unit, of which one is `scale`, and with at least the digits of its `step`."""
    number = Decimal(f"{value / scale + 0.0:.11g}").normalize()
    place = Decimal(f"{step / scale:.3g}").normalize()
    places = min(int(number.as_tuple().exponent), int(place.as_tuple().exponent), 0)
    return f"{number.quantize(Decimal(1).scaleb(places)):f}"


def role_name(role: str) -> str:
    return {"dut": "unit", "reference": "standard"}.get(role, role.replace("_", " "))

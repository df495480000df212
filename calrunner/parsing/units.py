"""Units as people type them, converted to SI by pint."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

Dimension = tuple[float, ...]

_BASES = {
    "[mass]": "kg",
    "[length]": "m",
    "[time]": "s",
    "[current]": "A",
    "[temperature]": "K",
    "[substance]": "mol",
    "[luminosity]": "cd",
}
NUMBER: Dimension = (0.0,) * len(_BASES)
_NAMED = ("V", "A", "ohm", "Hz", "W", "F", "H", "S", "N", "J", "Pa", "C", "V/m", "V/K", "1/K")

_SPELLINGS = (
    (r"[µμ]", "u"),
    (r"[\u03a9\u2126]|(?i:ohms?)", "ohm"),
    (r"[°º˚] ?C|℃|deg C", "degC"),
    (r"[°º˚] ?F|℉|deg F", "degF"),
    (r"°", "deg"),
    (r"% ?(?i:rh)|%", " percent"),
    (r"PPM", "ppm"),
    (r"[·⋅×]", "*"),
    (r"⁻¹", "^-1"),
    (r"²", "^2"),
    (r"³", "^3"),
    (r"^/", "1/"),
)
ZERO_CELSIUS = 273.15
_ZEROS = {"degC": ZERO_CELSIUS, "degF": 459.67 * 5 / 9}
# With a prefix, these are some other unit: a cd is no centiday.
_UNPREFIXED = "minute hour day year month degC degF degree decibel percent ppm ppb foot".split()
_FACTOR = r"[A-Za-z]+(?:(?:\^|\*\*)-?\d)?"
_PRODUCT = rf"{_FACTOR}(?:(?: ?[*/] ?| ){_FACTOR})*"
_TERM = rf"(?:{_FACTOR}|\({_PRODUCT}\))"
_EXPRESSION = re.compile(rf"(?:1|{_TERM})(?:(?: ?[*/] ?| ){_TERM})*")


@dataclass(frozen=True)
class Measure:
    """A parsed unit. `scale` is exact, so that 200 mV becomes the same float as 0.2 V.

    `zero` is where the scale of a temperature begins, in kelvin.
    """

    text: str
    scale: Decimal
    dimension: Dimension
    relative: bool = False
    zero: float = 0.0

    @property
    def celsius(self) -> bool:
        return self.zero == ZERO_CELSIUS

    @property
    def per_degree(self) -> bool:
        return not self.zero and bool(re.search(r"[°º˚] ?[CF]|deg ?[CF]|[℃℉]", self.text))

    @property
    def decibel(self) -> bool:
        return self.text == "dB"


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry(Path(__file__).with_name("units.txt"), non_int_type=Decimal)


@lru_cache(maxsize=1000)
def parse_unit(text: str) -> Measure:
    text = " ".join(text.split())
    if measure := _measure(text):
        return measure
    if _measure(joined := text.replace(" ", "")):
        raise ValueError(f"{text[:40]!r} is not a known unit; is it {joined}?")
    cases = (
        initial + rest
        for initial in (text[:1].lower(), text[:1].upper())
        for rest in _cases(text[1:])
    )
    alike = [spelling for spelling in dict.fromkeys([*_cases(text), *cases]) if _measure(spelling)]
    advice = f"; letter case matters: {' or '.join(alike[:3])}?" if alike else ""
    raise ValueError(f"{text[:40]!r} is not a known unit{advice}")


def _cases(text: str) -> list[str]:
    return [text.capitalize(), text.upper(), text.lower()]


def _measure(text: str) -> Measure | None:
    if text in ("", "1"):
        return Measure(text, Decimal(1), NUMBER)
    spelt = text
    for pattern, replacement in _SPELLINGS:
        spelt = re.sub(pattern, replacement, spelt).strip()
    if len(spelt) > 40 or not _EXPRESSION.fullmatch(spelt):
        return None
    try:
        unit = _registry().parse_units(spelt)
        scale, _ = _registry().get_root_units(unit)
    except Exception:  # pint raises many types, not all of them its own
        return None
    for word in re.findall("[A-Za-z]+", spelt):
        prefix, name, _ = _registry().parse_unit_name(word)[0]
        if prefix and name in _UNPREFIXED:
            return None
    dimension = tuple(float(unit.dimensionality[base]) for base in _BASES)
    # Per cent of relative humidity is a unit, not a part of a value.
    relative = spelt in ("percent", "ppm", "ppb") and "rh" not in text.lower()
    return Measure(text, Decimal(scale), dimension, relative, _ZEROS.get(spelt, 0.0))


@cache
def si_symbol(dimension: Dimension) -> str:
    """The coherent SI unit: "V", "ohm", "kg*m^2", or "" for a plain number."""
    for name in _NAMED:
        if parse_unit(name).dimension == dimension:
            return name
    powers = zip(_BASES.values(), dimension, strict=True)
    return "*".join(base if n == 1 else f"{base}^{n:g}" for base, n in powers if n)


def describe(dimension: Dimension) -> str:
    return si_symbol(dimension).replace("ohm", "Ω") or "a plain number"

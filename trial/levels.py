"""Levels as text, read and written here so that the judge shares no parser with the product."""

import re
from dataclasses import dataclass

_PREFIXES = {"M": 1e6, "k": 1e3, "": 1.0, "m": 1e-3, "µ": 1e-6, "n": 1e-9}
_LEVEL = re.compile(r"(-?[\d.e+-]+) ([Mkmµnp]?)(V|A|Ω|Hz|F|S|°C)( [\d.]+ [kM]?Hz)?")


@dataclass(frozen=True)
class Level:
    size: float
    unit: str
    is_ac: bool


@dataclass(frozen=True)
class Span:
    low: float
    high: float


def written(value: float, unit: str) -> str:
    fitting = (prefix for prefix, scale in _PREFIXES.items() if abs(value) >= scale * 0.9999)
    prefix = next(fitting, "")
    return f"{value / _PREFIXES[prefix]:.4g} {prefix}{unit}"


def span(text: str) -> Span:
    """Of "9.99 V to 10.02 V"."""
    low, high = text.split(" to ")
    return Span(_value(low), _value(high))


def _value(text: str) -> float:
    size = read(text).size
    return -size if text.startswith("-") else size


def limits_around(point: str, below: float, above: float) -> str:
    """Own limits for a point. Each side is a share of its value."""
    number, symbol = point.split()[:2]
    low, high = sorted((float(number) * (1 - below), float(number) * (1 + above)))
    return f"{low:.9g} {symbol} to {high:.9g} {symbol}"


def read(text: str) -> Level:
    number, prefix, unit, frequency = _LEVEL.match(text).groups()
    return Level(abs(float(number)) * _PREFIXES.get(prefix, 1e-12), unit, bool(frequency))


def in_base_units(text: str) -> str:
    """So that 0.5 kΩ equals 500 Ω. Text that is no level stays as it is."""
    level = _LEVEL.fullmatch(text)
    if not level or level[2] not in _PREFIXES:
        return text
    return f"{float(level[1]) * _PREFIXES[level[2]]:.9g} {level[3]}{level[4] or ''}"

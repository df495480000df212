"""Units as a Digital Calibration Certificate spells them: D-SI."""

from calrunner.parsing.units import parse_unit

_NAMED = {"F": "\\farad", "H": "\\henry", "S": "\\siemens", "°C": "\\degreecelsius"}

_NAMED |= {"V": "\\volt", "A": "\\ampere", "ohm": "\\ohm", "Hz": "\\hertz", "": "\\one"}

_BASES = ("\\kilogram", "\\metre", "\\second", "\\ampere", "\\kelvin", "\\mole", "\\candela")


def si_unit(symbol: str) -> str:
    """The D-SI spelling of a coherent SI unit."""
    if symbol in _NAMED:
        return _NAMED[symbol]
    powers = zip(_BASES, parse_unit(symbol).dimension, strict=True)
    return "".join(base if n == 1 else f"{base}\\tothe{{{n:g}}}" for base, n in powers if n)

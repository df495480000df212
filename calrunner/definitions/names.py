"""What the names in the files say: roles, "unit.port", labels and functions."""

from typing import NamedTuple

DUT = "dut"  # the role of the unit under test
CARRIER = "ac_voltage"  # the function of a source that carries a frequency


class UnitPort(NamedTuple):
    """The `port` is a channel where it follows a role's unit, and is then optional."""

    unit: str
    port: str


def split_port(text: str) -> UnitPort:
    unit, _, port = text.partition(".")
    return UnitPort(unit, port)


def unit_of(text: str) -> str:
    return split_port(text).unit


def full_label(title: str, label: str) -> str:
    return f"{title}, {label}" if title else label


def is_alternating(function: str) -> bool:
    """Whether each of its points has a frequency."""
    return function.startswith("ac_")

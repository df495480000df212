"""A data sheet's tables: limits by range, frequency band and calibration interval."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import Field, WithJsonSchema

from calrunner.definitions.fields import Amount, Many, Probability, StatedSettings
from calrunner.definitions.schema import Part, under
from calrunner.parsing.formula import Formula, parse_formula
from calrunner.parsing.quantities import Span, parse_quantity, parse_span
from calrunner.parsing.units import Dimension, parse_unit
from calrunner.uncertainty.model import Model, parse_model

Condition = Literal[
    "two-wire", "four-wire", "compensated", "uncompensated", "not zeroed", "50 Ω source"
]
_TEXT = {"type": "string"}
_Cell = Annotated[
    Any, WithJsonSchema({"anyOf": [_TEXT, {"type": "object", "additionalProperties": _TEXT}]})
]


@dataclass(frozen=True)
class Row:
    """No `ranges` means all of them, and no `band` means DC. `up_to` caps the value in a band."""

    ranges: tuple[float, ...]
    band: Span | None
    up_to: float
    formula: Formula
    keys: tuple[str, ...]

    def covers(self, range: float, value: float, frequency: float) -> bool:
        in_band = self.band.holds(frequency) if self.band else True
        return in_band and abs(value) <= self.up_to and (not self.ranges or range in self.ranges)


class Table(Part):
    """One table of a data sheet, with where it comes from."""

    source: str = Field(description="The document, and the place in it.")
    checked: bool = Field(default=False, description="True once compared with that document.")
    intervals: Many[Amount] = Field(
        default=(), description="Its columns; none if it holds for any."
    )
    confidence: Probability | None = None
    valid_with: StatedSettings = Field(default={}, description="The settings that it assumes.")
    heading: str = Field(default="", description="Such as '% of reading + % of range'.")
    limit: str | None = Field(default=None, description="One limit for every range.")
    rows: dict[str, _Cell] = Field(default={}, description="Range: limit, or range: band: limit.")

    @cached_property
    def parsed_rows(self) -> list[Row]:
        if self.limit:
            with under("limit"):
                formula = parse_formula(self.limit, self.heading)
            return [Row((), None, math.inf, formula, ("limit",))]
        rows = []
        for key, cell in self.rows.items():
            by_band = cell if isinstance(cell, dict) else {"": cell}
            for band, text in by_band.items():
                keys = ("rows", key, band) if band else ("rows", key)
                with under(*keys):
                    ranges = tuple(parse_quantity(range).value for range in key.split(", "))
                    formula = parse_formula(text, self.heading)
                    rows.append(Row(ranges, *_band(band), formula, keys))
        return rows

    def check(self, dimension: Dimension, ranges: list[float]) -> None:
        if len(self.given("limit", "rows")) != 1:
            raise ValueError("a table needs either 'limit' or 'rows'")
        with under("intervals"):
            for interval in self.intervals:
                interval.expect(parse_unit("s").dimension)
        for row in self.parsed_rows:
            with under(*row.keys):
                row.formula.check(dimension, len(self.intervals) or 1)
                if not set(row.ranges) <= set(ranges):
                    raise ValueError("this is not one of the function's ranges")

    def column(self, interval: float) -> int | None:
        """Which column holds for a calibration interval, in seconds."""
        if not self.intervals:
            return 0
        for column, stated in enumerate(self.intervals):
            if math.isclose(stated.value, interval):
                return column
        return None


class Adder(Table):
    """A limit that is added to the accuracy under some condition."""

    when: Many[Condition] = Field(default=(), description="All of these must hold.")
    times: str | None = Field(
        default=None, description="A factor in SI units; where it is negative, nothing is added."
    )
    name: str = Field(default="", description="What it is for, in a few words.")
    caution: str = Field(default="", description="A warning for each point that it applies to.")
    above: Amount | None = Field(default=None, description="Only for values larger than this.")
    below: Amount | None = Field(
        default=None,
        description="Only below this value, part of the range, or voltage of a frequency.",
    )
    square_of: Amount | None = Field(default=None, description="Multiply by (value / this)².")

    @cached_property
    def factor(self) -> Model | None:
        with under("times"):
            return parse_model([f"factor = {self.times}"]) if self.times else None

    def check(self, dimension: Dimension, ranges: list[float]) -> None:
        super().check(dimension, ranges)
        _ = self.factor


def _band(text: str) -> tuple[Span | None, float]:
    """Read "40 Hz to 20 kHz", or "15 Hz to 50 Hz up to 250 V"."""
    if not text:
        return None, math.inf
    frequencies, _, cap = text.partition(" up to ")
    band = parse_span(frequencies)
    if band.dimension != parse_unit("Hz").dimension:
        raise ValueError(f"expected a band such as '40 Hz to 20 kHz', not {text!r}")
    return band, parse_quantity(cap).value if cap else math.inf

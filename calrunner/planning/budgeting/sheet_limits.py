"""What an instrument file gives where a calibrator has stated its own limit."""

from collections.abc import Iterator
from dataclasses import dataclass

from calrunner.definitions.instrument import Function
from calrunner.definitions.tables import Row
from calrunner.drivers.protocols import OwnLimit
from calrunner.parsing.formula import half_width
from calrunner.parsing.formula_terms import Scale
from calrunner.planned.setup import Setup

_LEAST_MARGIN = 0.005  # a unit may hold a figure that its data sheet rounds


@dataclass(frozen=True)
class InFile:
    """`table` is the place among the function's accuracy tables, and `column` in that."""

    table: int
    column: int
    row: Row
    limit: float


def limits_in_file(function: Function, setup: Setup, own: OwnLimit) -> Iterator[InFile]:
    """At the same interval and confidence, and without adders, of which the unit cannot know."""
    unit, step = function.ranges[0].range.unit, setup.resolution
    scale = Scale(unit, setup.range, setup.full_scale, step, step, is_data_sheet=True)
    for index, table in enumerate(function.accuracy):
        column = table.column(own.days * 86_400)
        if column is None or (own.confidence and table.confidence != own.confidence):
            continue
        for row in table.parsed_rows:
            if row.covers(setup.range, setup.value, setup.frequency):
                sides = row.formula.column(column).limits(setup.value, scale)
                yield InFile(index, column, row, half_width(*sides, setup.value).at(setup.value))


def margin(own: OwnLimit) -> float:
    return max(1.01 * own.rounding, _LEAST_MARGIN * own.limit)

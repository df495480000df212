"""Signs that a lab's own data sheet was mistyped. None of them stops a run."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from calrunner.definitions.catalog import is_shipped
from calrunner.definitions.instrument import Function, Instrument, Range
from calrunner.definitions.tables import Row, Table
from calrunner.notation import show
from calrunner.parsing.formula import half_width
from calrunner.parsing.formula_terms import Scale
from calrunner.planning.arranging.arranger import Arranger
from calrunner.planning.budgeting.command_doubts import command_doubts

# A slipped decimal point is a factor of ten. The ends of a function are often several times worse.
_BETWEEN, _AT_AN_END, _HIGHEST_OHMS = 5.0, 8.0, 30.0


@dataclass(frozen=True)
class _Cell:
    """`gain` is the part of the reading, and `floor` what is left at zero."""

    range: Range
    row: Row
    gain: float
    floor: float


def doubts(arrangers: Iterable[Arranger]) -> list[str]:
    sheets = {
        id(unit.instrument): unit.instrument
        for arranger in arrangers
        for unit in arranger.units.values()
    }
    return [text for sheet in sheets.values() for text in _of_sheet(sheet)]


def _of_sheet(sheet: Instrument) -> Iterator[str]:
    if is_shipped(sheet.document.origin):
        return
    yield from command_doubts(sheet)
    for key in ("measures", "sources"):
        for name, function in getattr(sheet, key).items():
            for index, table in enumerate(function.accuracy):
                if table.checked:
                    continue
                for row, text in _of_table(function, table):
                    place = sheet.document.place((key, name, "accuracy", index, *row.keys))
                    if not is_shipped(place.rpartition(":")[0]):
                        yield f"{place}: is this mistyped? In {name}, {text}"


def _of_table(function: Function, table: Table) -> Iterator[tuple[Row, str]]:
    by_range = [list(_cells(function, table, range)) for range in function.ascending]
    by_range = [cells for cells in by_range if cells]
    for cells in by_range:
        yield from _of_bands(cells)
        yield from _out_of_line(cells, "bands", _BETWEEN * 4)
        for cell in cells:
            if 0 < cell.floor < function.resolution(cell.range) * (1 - 1e-9):
                floor = show(cell.floor, function.unit, 3)
                yield (
                    cell.row,
                    f"the floor of {floor} is below one count of the {cell.range.range.text} range",
                )
    bands = dict.fromkeys(cell.row.band for cells in by_range for cell in cells)
    for band in bands:
        alike = [cell for cells in by_range for cell in cells if cell.row.band == band]
        yield from _out_of_line(
            alike, "ranges", _HIGHEST_OHMS if function.unit == "ohm" else _AT_AN_END
        )


def _cells(function: Function, table: Table, range: Range) -> Iterator[_Cell]:
    size, step = range.range.value, function.resolution(range)
    scale = Scale(range.range.unit, size, range.full_scale, step, step, is_data_sheet=True)
    rows = [row for row in table.parsed_rows if not row.ranges or size in row.ranges]
    for row in sorted(rows, key=lambda row: (row.band.low, -row.band.high) if row.band else (0, 0)):
        with suppress(ValueError):
            limit = half_width(*row.formula.column(-1).limits(size, scale), size)
            floor, gain, *_ = (*limit.coefficients, 0.0, 0.0)
            yield _Cell(range, row, gain, floor)


def _of_bands(cells: Sequence[_Cell]) -> Iterator[tuple[Row, str]]:
    """A tighter band may lie wholly inside another."""
    outer: list[_Cell] = []
    for cell in cells:
        if not cell.row.band or not math.isinf(cell.row.up_to):
            continue
        last = outer[-1] if outer else None
        is_inside = last and last.row.band and cell.row.band.high <= last.row.band.high
        if not (last and is_inside and cell.gain <= last.gain):
            outer.append(cell)
    for first, second in pairwise(outer):
        low, high = first.row.band, second.row.band
        if low and high and not math.isclose(low.high, high.low, rel_tol=0.025):
            what = "a gap" if low.high < high.low else "an overlap"
            yield second.row, f"there is {what} between the bands {low.text} and {high.text}"


def _out_of_line(cells: Sequence[_Cell], what: str, at_the_top: float) -> Iterator[tuple[Row, str]]:
    gains = [cell.gain for cell in cells]
    floors = [cell.floor / (cell.range.range.value or 1) for cell in cells]
    for figures, leeway in ((gains, 1.0), (floors, 1.6)):
        suspects = []
        for n, figure in enumerate(figures):
            others = [*figures[max(n - 1, 0) : n], *figures[n + 1 : n + 2]]
            if len(others) == 2:
                factor = _BETWEEN
            elif n > 0 or what == "bands":
                factor = at_the_top
            else:
                factor = _AT_AN_END
            if figure and others and all(others):
                ratios = [figure / other for other in others]
                least = _BETWEEN if len(others) == 2 else _AT_AN_END
                if min(ratios) >= factor * leeway or max(ratios) <= 1 / (least * leeway):
                    suspects.append(n)
        # An end is only out of line because of its neighbour, if that is so itself.
        inner = [n for n in suspects if 0 < n < len(cells) - 1]
        for n in inner or suspects:
            text = f"'{cells[n].row.formula.text}' is far out of line with the {what} beside it"
            yield cells[n].row, text

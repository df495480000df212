"""Readings that were taken elsewhere. Each cell that could bear on a result is used, or refused."""

import re
import warnings
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path

from calrunner.errors import InputError, InputWarning
from calrunner.importing import readings_columns as columns
from calrunner.importing.readings_columns import Column, is_figure, unit_and_coupling
from calrunner.parsing.points import Point, parse_point
from calrunner.parsing.quantities import OVERLOAD, split_number
from calrunner.parsing.sheets import Rows, Sheet, folded, read_sheet, split_heading
from calrunner.parsing.units import parse_unit

_OVERLOADED = re.compile(r"(?i)[-+]?([o0]\.?l\.?|ovld|overload|over ?range|overflow)")
_SUMMARY = re.compile(
    r"(mean|average|avg|mittelwert|median|st(an)?d(ard)?dev\w*|stdev\w*|sigma|sd|variance|min|max"
    r"|minimum|maximum|nominal|sum|total|count|span|pk\w*|(upper|lower|high|low)?limit|tolerance"
    r"|error|uncertainty)(value)?"
)
_FLAGGED = re.compile(r"(?i)\b(ol|ovld|overload|over ?range|invalid|discard\w*|ignored?|void)\b")
_STATE = re.compile(r"(?i)as[ -]?(found|left)|before|after")


@dataclass
class Series:
    """The readings of one point, by column, in SI units. `point` is None without that column.

    `stated` holds what other cells say of the point, each with its first line: its "range", its
    "coupling", its "frequency" and what was "applied". An overload is an infinite reading.
    `bare` are the lines of readings for which no unit was given.
    """

    point: Point | None
    lines: list[int] = field(default_factory=list)
    columns: dict[str, list[float]] = field(default_factory=dict)
    stated: dict[tuple[str, str], int] = field(default_factory=dict)
    rows: list[list[str]] = field(default_factory=list)
    bare: set[int] = field(default_factory=set)


@dataclass(frozen=True)
class WantedColumns:
    """The unit of each column that is `needed` or `optional`. One named in `unused` is refused.

    With `unit_at`, every column's unit is that of its row's point, which then takes in the row's
    range and section.
    """

    needed: Mapping[str, str]
    optional: Mapping[str, str] = field(default_factory=dict)
    unused: Collection[str] = ()
    headings: Mapping[str, str] = field(default_factory=dict)
    unit_at: Callable[[Point | None], str] | None = None

    def columns(self, header: list[str]) -> list[Column]:
        names = [*self.needed, *self.optional, *self.unused]
        return columns.columns_of(header, names, self.headings)

    def find(self, rows: Rows) -> int | None:
        for place, (_, cells) in enumerate(rows):
            if self.needed.keys() <= {
                column.name for column in self.columns(cells) if column.kind == "wanted"
            }:
                return place
        return None


def read_readings(path: Path, wanted: WantedColumns) -> list[Series]:
    may_be_unnamed = len(wanted.needed) == 1 and not wanted.needed.keys() & wanted.headings.keys()
    if may_be_unnamed:
        sheet = read_sheet(path, wanted.find, columns.unnamed_headings)
    else:
        sheet = read_sheet(path, wanted.find)
    if sheet is None:
        names = " and ".join(wanted.headings.get(name, name) for name in wanted.needed)
        advice = "add one, or name a column with --column INPUT=HEADING"
        raise InputError(f"{path}:1: no row of headings names {names}; {advice}")
    reader = _Reader(path, sheet, wanted)
    try:
        return reader.read()
    except ValueError as error:
        raise InputError(f"{path}:{reader.line}: {error}") from None


class _Reader:
    def __init__(self, path: Path, sheet: Sheet, wanted: WantedColumns) -> None:
        self._path, self._sheet, self._wanted = path, sheet, wanted
        (self.line, self._header), *self._rows = sheet.rows
        self._units = {**wanted.needed, **wanted.optional}
        self._columns = wanted.columns(self._header)
        self._has_decimal_comma = sheet.has_decimal_comma
        self._all_series: list[Series] = []

    def read(self) -> list[Series]:
        if self._rows:
            _, first = self._rows[0]
            if columns.is_row_of_units(first):
                del self._rows[0]
                self._take_units(first)
        self._columns = [self._by_content(column) for column in self._columns]
        self._check_columns()
        for line, cells in self._rows:
            self.line = line
            self._take(cells + [""] * (len(self._header) - len(cells)))
        if not self._all_series:
            raise ValueError("there are no readings below the headings")
        for series in self._all_series:
            self._check_is_one_set(series)
        return self._all_series

    def _columns_of_kind(self, *kinds: str) -> list[Column]:
        return [column for column in self._columns if column.kind in kinds]

    def _cells(self, column: Column) -> list[str]:
        return [cells[column.index] for _, cells in self._rows if column.index < len(cells)]

    def _take_units(self, cells: list[str]) -> None:
        for place, column in enumerate(self._columns):
            if column.index >= len(cells):
                continue
            if unit := cells[column.index].strip("()[] "):
                if column.unit not in ("", unit):
                    raise ValueError(f"{column.heading} has {unit} in the row of units")
                self._columns[place] = replace(column, unit=unit)

    def _by_content(self, column: Column) -> Column:
        is_index = column.kind == "other" and columns.is_counting(self._cells(column))
        return replace(column, kind="index") if is_index else column

    def _check_columns(self) -> None:
        for name in self._wanted.needed.keys() - {
            column.name for column in self._columns_of_kind("wanted")
        }:
            self._name_the_reading(name)
        names = [column.name for column in self._columns_of_kind("wanted")]
        names += ["point" for _ in self._columns_of_kind("point")]
        for name in names:
            if names.count(name) > 1:
                raise ValueError(f"two columns are headed {name}")
            if name in self._wanted.unused:
                raise ValueError(
                    f"the column {name} is named for an input that is not read, so it would be "
                    "ignored: remove or rename it"
                )
        for name, heading in self._wanted.headings.items():
            if name not in names:
                raise ValueError(f"no column is headed '{heading}'")
        if self._columns_of_kind("unit") and len(self._wanted.needed) > len(
            self._columns_of_kind("unit")
        ):
            raise ValueError("say in each heading which unit it has, as in 'U (mV)'")

    def _name_the_reading(self, name: str) -> None:
        dimension = parse_unit(self._units[name]).dimension

        def could_be(column: Column) -> bool:
            try:
                unit = parse_unit(unit_and_coupling(column.unit)[0])
            except ValueError:
                return False
            has_figures = any(map(is_figure, self._cells(column)[:2]))
            is_any = not unit.text or self._wanted.unit_at
            return has_figures and bool(is_any or unit.dimension == dimension)

        able = list(filter(could_be, self._columns_of_kind("other")))
        able = able or [
            column
            for column in self._columns_of_kind("frequency", "harmless")
            if column.unit and could_be(column)
        ]
        if len(able) != 1:
            choices = f" ({' or '.join(column.heading for column in able)})" if able else ""
            raise ValueError(f"no heading names {name}: give --column {name}=HEADING{choices}")
        self._columns[self._columns.index(able[0])] = replace(able[0], kind="wanted", name=name)
        self._warn(f"the column '{able[0].heading}' is taken as {name}")

    def _take(self, cells: list[str]) -> None:
        read = [
            column
            for column in self._columns_of_kind("wanted")
            if column.name in self._wanted.needed
        ]
        has_figure = any(is_figure(cells[column.index].lstrip("# ")) for column in read)
        if cells[: len(self._header)] == self._header:
            return
        if cells[0].startswith("# ") and not has_figure:
            return
        if self._is_summary(cells):
            self._warn("this row sums the readings up, and is not taken as one")
            return
        if any(cells[self._columns[-1].index + 1 :]):
            raise ValueError("more cells than headings; is a decimal comma splitting a number?")
        series = self._series(cells)
        series.lines.append(self.line)
        series.rows.append(cells)
        for column in self._columns_of_kind("wanted"):
            series.columns.setdefault(column.name, []).append(self._value(column, cells, series))
        self._check_other_cells(cells, series)

    def _is_summary(self, cells: list[str]) -> bool:
        labels = [
            cells[column.index]
            for column in self._columns
            if column.kind != "wanted" and column.index == 0
        ]
        labels += [cells[column.index] for column in self._columns_of_kind("index", "point")]
        is_labelled = any(_SUMMARY.fullmatch(folded(split_heading(label)[0])) for label in labels)
        return is_labelled or self.line in self._sheet.summaries

    def _series(self, cells: list[str]) -> Series:
        """A blank point means the one above, as in a merged cell."""
        all_series = self._all_series
        texts = []
        for column in self._columns_of_kind("point"):
            texts.append(self._with_unit(cells[column.index], column.unit))
        if texts == [""] and not all_series:
            raise ValueError("the point is missing")
        point = parse_point(texts[0]) if any(texts) else None
        if point and not point.frequency:
            point = self._with_frequency(point, cells)
        if point and self._wanted.unit_at:
            point = self._with_range_and_section(point, cells)
        same = [
            series
            for series in all_series
            if point
            and series.point
            and point.is_at(series.point)
            and (point.step, point.range) == (series.point.step, series.point.range)
        ]
        if same and same[0] is not all_series[-1]:
            raise ValueError(
                f"{texts[0]} comes back after another point (it began on line {same[0].lines[0]}): "
                "give as found and as left, or each repeat, a file of its own"
            )
        if not all_series or (point and not same):
            all_series.append(Series(point))
        return all_series[-1]

    def _with_frequency(self, point: Point, cells: list[str]) -> Point:
        for column in self._columns_of_kind("frequency"):
            cell = cells[column.index]
            if is_figure(cell) and re.search("[1-9]", cell):
                hertz = self._with_unit(cell, column.unit or "Hz")
                point = parse_point(f"{point.level.text} {hertz} {point.step}")
        return point

    def _with_range_and_section(self, point: Point, cells: list[str]) -> Point:
        text = point.text.removesuffix(point.step).strip()
        if not point.range:
            for column in self._columns_of_kind("range"):
                if is_figure(cell := cells[column.index]):
                    text += f" on {self._with_unit(cell, column.unit)}"
        names = [cells[column.index] for column in self._columns_of_kind("section", "function")]
        return replace(parse_point(text), step=next(filter(None, [point.step, *names]), ""))

    def _with_unit(self, cell: str, unit: str) -> str:
        if not is_figure(cell):
            return cell
        number, rest = split_number(cell, self._has_decimal_comma)
        own = unit_and_coupling(rest or unit)[0]
        if "," in cell:
            return f"{number:f} {own}"
        as_typed = cell[: len(cell) - len(rest)].strip()
        return f"{as_typed} {own}"

    def _value(self, column: Column, cells: list[str], series: Series) -> float:
        cell = cells[column.index]
        name = column.name
        wanted = self._units[name]
        if self._wanted.unit_at:
            wanted = self._wanted.unit_at(series.point)
        if not cell:
            raise ValueError(f"{name} is empty")
        try:
            if (
                _OVERLOADED.fullmatch(cell)
                or abs(split_number(cell, self._has_decimal_comma)[0]) >= OVERLOAD
            ):
                return float("inf")
            self._check_not_split(column, cells)
            stated = [unit_and_coupling(text) for text in self._units_of(column, cells)]
            units = [unit for unit, _ in stated if unit]
            measures = [parse_unit(unit) for unit in units]
            if len({(measure.scale, measure.dimension) for measure in measures}) > 1:
                raise ValueError(f"is it in {' or in '.join(units)}?")
            unit = units[-1] if units else wanted
            quantity, coupling = columns.read_cell(cell, unit, self._has_decimal_comma)
            if name in self._wanted.needed and not (
                units or split_number(cell, self._has_decimal_comma)[1]
            ):
                series.bare.add(self.line)
            couplings = [coupling, *(word for _, word in stated)]
            for word in filter(None, couplings):
                series.stated.setdefault(("coupling", word), self.line)
            return quantity.on_scale(wanted)
        except ValueError as error:
            raise ValueError(f"{name}: {error}") from None

    def _units_of(self, column: Column, cells: list[str]) -> list[str]:
        """From its heading, from the column of units beside it, and from a line above."""
        if column.name not in self._wanted.needed:
            return [column.unit]
        beside = sorted(
            self._columns_of_kind("unit"), key=lambda other: abs(other.index - column.index - 0.5)
        )[:1]
        above = []
        for _, row in self._sheet.above:
            is_labelled = len(row) > 1 and folded(row[0]) in ("unit", "units")
            if is_labelled and columns.is_row_of_units([row[1]]):
                above.append(row[1])
        if beside and not cells[beside[0].index] and any(self._cells(beside[0])):
            raise ValueError("its unit is missing")
        return [column.unit, *(cells[other.index] for other in beside), *above]

    def _check_not_split(self, column: Column, cells: list[str]) -> None:
        """10,000091 fills two cells of a file whose separator is the comma."""
        cell = cells[column.index]
        after = "".join(cells[column.index + 1 : column.index + 2])
        is_whole = self._sheet.separator == "," and re.fullmatch(r"[-+]?\d+", cell)
        if not is_whole or not re.fullmatch(r"\d+([eE][-+]?\d+)?", after):
            return
        neighbour = next(
            (other for other in self._columns if other.index == column.index + 1), None
        )
        is_figures = neighbour and (neighbour.unit or neighbour.kind in ("wanted", "index"))
        if not is_figures and "." not in "".join(self._cells(column)):
            raise ValueError(
                f"is {cell},{after} one number with a decimal comma? Save the file with "
                "semicolons, or give the next column a unit in its heading"
            )

    def _check_other_cells(self, cells: list[str], series: Series) -> None:
        for column in self._columns:
            cell = cells[column.index]
            if column.kind == "index" and not cell.lstrip("#").rstrip(".").isdecimal():
                numbers = [text for text in self._cells(column) if text.lstrip("#").isdecimal()]
                if len(numbers) >= 2:
                    raise ValueError(f"is this a reading? Its '{column.heading}' is {cell!r}")
            elif column.kind == "range" and series.point and series.point.range:
                continue
            elif column.kind in ("range", "frequency", "applied") and cell:
                usual_unit = "Hz" if column.kind == "frequency" else ""
                stated = self._with_unit(cell, column.unit or usual_unit)
                series.stated.setdefault((column.kind, stated.strip()), self.line)
            elif column.kind in ("function", "section") and self._wanted.unit_at:
                continue
            elif column.kind == "function" and (word := re.search(r"(?i)ac|dc", cell)):
                series.stated.setdefault(("coupling", word[0].lower()), self.line)
            elif column.kind != "wanted" and (
                _FLAGGED.search(cell) or _SUMMARY.fullmatch(folded(cell))
            ):
                raise ValueError(f"is this a reading? Its '{column.heading}' says {cell!r}")

    def _check_is_one_set(self, series: Series) -> None:
        """As found and as left, or two channels, must not be averaged."""
        for column in self._columns_of_kind(
            "state", "section", "other", "function", "index", "harmless"
        ):
            cells = [row[column.index] for row in series.rows]
            blocks = [(cell, len(list(same))) for cell, same in groupby(filter(None, cells))]
            is_words = not any(
                is_figure(cell) or re.search(r"\d[:/-]\d", cell) for cell, _ in blocks
            )
            if column.kind == "index":
                is_split = len(blocks) > 1 and len(blocks) == len(cells) and cells[0] in cells[1:]
            elif column.kind in ("state", "section", "function") or all(
                _STATE.search(cell) for cell, _ in blocks
            ):
                is_split = len(blocks) > 1
            else:
                is_split = column.kind == "other" and is_words and 1 < len(blocks) <= len(cells) / 2
            if is_split:
                if column.kind == "index":
                    second = cells.index(cells[0], 1)
                else:
                    second_cell, _ = blocks[1]
                    second = cells.index(second_cell)
                self.line = series.lines[second]
                raise ValueError(
                    f"the rows of one point differ in '{column.heading}', so they are not one set "
                    "of readings: give each set a file of its own"
                )

    def _warn(self, text: str) -> None:
        warnings.warn(f"{self._path}:{self.line}: {text}", InputWarning, stacklevel=1)

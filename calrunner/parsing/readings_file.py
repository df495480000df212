"""Readings that were taken elsewhere, from a CSV or xlsx file."""

import csv
import io
import re
import zipfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from calrunner.errors import InputError
from calrunner.parsing.points import Point, parse_point
from calrunner.parsing.quantities import OVERLOAD, parse_quantity, split_number, tidy
from calrunner.parsing.text import MAX_BYTES, read_bytes, read_text
from calrunner.parsing.units import Dimension, parse_unit, si_symbol

MAX_ROWS = 100_000
_MAX_COLUMNS = 200
_HEADING = re.compile(r"(?P<name>.*?)(?:\s*[(\[](?P<bracketed>.*)[)\]]|\s*/\s*(?P<divided>.+))?")

Rows = list[tuple[int, list[str]]]


@dataclass
class Series:
    """The readings of one point, by column, in SI units. `point` is None without that column."""

    point: Point | None
    lines: list[int] = field(default_factory=list)
    columns: dict[str, list[float]] = field(default_factory=dict)


@dataclass(frozen=True)
class _Table:
    rows: Rows
    decimal_comma: bool


def read_readings(
    path: Path, needed: Mapping[str, Dimension], optional: Mapping[str, Dimension]
) -> list[Series]:
    """`needed` and `optional` give the dimension of each column that is looked for."""
    wanted = {**needed, **optional}

    def is_header(cells: list[str]) -> bool:
        return needed.keys() <= _columns(cells, wanted, path, 0).keys()

    table = _workbook(path, is_header) if zipfile.is_zipfile(path) else _delimited(path, is_header)
    if table is None:
        raise InputError(f"{path}:1: no row of headings names {' and '.join(needed)}")
    (line, header), *rows = table.rows
    columns = _columns(header, wanted, path, line)
    point_column = columns.pop("point", None)
    width = max(index for index, cell in enumerate(header, 1) if cell)
    found: list[Series] = []
    for line, cells in rows:
        try:
            if any(cell[:1].isdigit() for cell in cells[width:]):
                raise ValueError("more cells than headings; is a decimal comma splitting a number?")
            cells = cells + [""] * (len(header) - len(cells))
            if cells[: len(header)] == header:
                continue
            series = _series(found, cells[point_column[0]] if point_column else None)
            series.lines.append(line)
            for name, (index, unit) in columns.items():
                value = _number(cells[index], unit, wanted[name], table.decimal_comma, name)
                series.columns.setdefault(name, []).append(value)
        except ValueError as error:
            raise InputError(f"{path}:{line}: {error}") from None
    if not found:
        raise InputError(f"{path}:{line}: there are no readings below the headings")
    return found


def _series(found: list[Series], label: str | None) -> Series:
    """The series that a row belongs to. A blank point means the one above, as in a merged cell."""
    if label == "" and not found:
        raise ValueError("the point is missing")
    point = parse_point(label) if label else None
    if found and not point:
        return max(found, key=lambda series: series.lines[-1])
    for series in found:
        if point and series.point and point.is_at(series.point) and point.step == series.point.step:
            return series
    found.append(Series(point))
    return found[-1]


def _number(cell: str, unit: str, dimension: Dimension, decimal_comma: bool, name: str) -> float:
    if not cell:
        raise ValueError(f"{name} is empty")
    try:
        if abs(split_number(cell, decimal_comma)[0]) >= OVERLOAD:
            raise ValueError(f"{cell} is an overload, not a reading")
        return parse_quantity(cell, unit or si_symbol(dimension), decimal_comma).expect(dimension)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def _columns(
    cells: list[str], wanted: Mapping[str, Dimension], path: Path, line: int
) -> dict[str, tuple[int, str]]:
    """The index and unit of each column that is wanted. With no `line`, never complain."""
    found: dict[str, tuple[int, str]] = {}
    names = ["point", *wanted]
    for index, cell in enumerate(cells):
        heading = _HEADING.fullmatch(cell[:200])
        if not heading:
            continue
        typed, unit = heading["name"], (heading["bracketed"] or heading["divided"] or "").strip()
        alike = [name for name in names if _folded(name) == _folded(typed)]
        name = typed if typed in names else alike[0] if len(alike) == 1 else None
        if name is None:
            continue
        try:
            if name in found:
                raise ValueError(f"two columns are headed {name}")
            unit = "" if unit.lower() in ("div", "divisions") else unit
            if unit and name in wanted:
                parse_unit(unit)
        except ValueError as error:
            if line:
                raise InputError(f"{path}:{line}: {error}") from None
        found[name] = index, unit
    return found


def _folded(name: str) -> str:
    return re.sub(r"[ _-]", "", name.lower())


def _from_header(rows: Rows, is_header: Callable[[list[str]], bool], path: Path) -> Rows | None:
    if len(rows) > MAX_ROWS:
        raise InputError(f"{path}: more than the limit of {MAX_ROWS} rows")
    rows = [(line, [tidy(cell) for cell in cells]) for line, cells in rows]
    rows = [(line, cells) for line, cells in rows if any(cells) and not cells[0].startswith("#")]
    start = next((n for n, (_, cells) in enumerate(rows[:100]) if is_header(cells)), None)
    return None if start is None else rows[start:]


def _has_decimal_comma(rows: Rows) -> bool:
    """Whether some cell can only be read with a decimal comma, which settles 1,999 too."""
    telling = re.compile(r"[-+]?(0,\d+|\d+,(\d{1,2}|\d{4,})|\d{4,},\d+)([eE][-+]?\d+)?")
    return any(telling.fullmatch(cell) for _, cells in rows for cell in cells)


def _delimited(path: Path, is_header: Callable[[list[str]], bool]) -> _Table | None:
    text = read_text(path)
    candidates = []
    for separator in ";\t,|":
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            all_rows = [(reader.line_num, cells) for cells in islice(reader, MAX_ROWS + 1)]
        except csv.Error as error:
            raise InputError(f"{path}:{reader.line_num}: {error}") from None
        if rows := _from_header(all_rows, is_header, path):
            marked = separator == ";" and len(rows[0][1]) > 1
            candidates.append(_Table(rows, marked or _has_decimal_comma(rows)))
    # With one column any separator fits, and the first leaves a decimal comma whole.
    return max(candidates, key=lambda table: len(table.rows[0][1]), default=None)


def _workbook(path: Path, is_header: Callable[[list[str]], bool]) -> _Table | None:
    import openpyxl

    content = io.BytesIO(read_bytes(path))
    try:
        if sum(part.file_size for part in zipfile.ZipFile(content).infolist()) > 20 * MAX_BYTES:
            raise ValueError(f"it unpacks to more than the limit of {20 * MAX_BYTES // 10**6} MB")
        sheets = [
            list(islice(sheet.iter_rows(max_col=_MAX_COLUMNS, values_only=True), MAX_ROWS + 1))
            for sheet in openpyxl.load_workbook(content, read_only=True, data_only=True)
        ]
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(f"{path}: cannot be read as an xlsx workbook: {error}") from None
    tables = []
    for sheet in sheets:
        cells = [["" if cell is None else str(cell) for cell in row] for row in sheet]
        if rows := _from_header(list(enumerate(cells, 1)), is_header, path):
            tables.append(_Table(rows, _has_decimal_comma(rows)))
    if len(tables) > 1:
        raise InputError(f"{path}: {len(tables)} sheets hold readings; keep only the one to use")
    return tables[0] if tables else None

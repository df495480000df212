"""The rows and cells of a CSV or xlsx file."""

import csv
import io
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

from calrunner.errors import InputError
from calrunner.parsing.quantities import tidy
from calrunner.parsing.text import MAX_BYTES, read_bytes, read_text

MAX_ROWS = 100_000
_MAX_COLUMNS = 200
_HEADING = re.compile(r"(?P<name>.*?)(?:\s*[(\[](?P<bracketed>.*)[)\]]|\s*/\s*(?P<divided>.+))?")
_AGGREGATE = re.compile(
    r"(?i)=.*\b(AVERAGE|STDEV|MEDIAN|MIN|MAX|SUM|COUNT|VAR)[\w.]*\(\$?([A-Z]+)\$?\d+:\$?\2\$?\d+"
)
_DECIMAL_COMMA = re.compile(
    r"[-+]?(0,\d+|\d+,(\d{1,2}|\d{4,})|\d{4,},\d+)([eE][-+]?\d+)?( ?[^\d\s,].*)?"
)

Rows = list[tuple[int, list[str]]]


@dataclass(frozen=True)
class Sheet:
    """`rows` begins at the headings, and has no blank ones. `above` is what stands before them.

    `summaries` are the lines whose formulas sum up a column.
    """

    rows: Rows
    above: Rows
    separator: str = ""
    summaries: set[int] = field(default_factory=set)

    @property
    def headings(self) -> list[str]:
        _, cells = self.rows[0]
        return cells

    @property
    def has_decimal_comma(self) -> bool:
        """Some cell can only be read with one, or semicolons show it: that settles 1,999 too."""
        if self.separator == ";" and len(self.headings) > 1:
            return True
        return any(_DECIMAL_COMMA.fullmatch(cell) for _, cells in self.rows for cell in cells)


def read_sheet(path: Path, *finders: Callable[[Rows], int | None]) -> Sheet | None:
    """By the first finder that gives the place of the headings among the rows."""
    is_workbook = zipfile.is_zipfile(path)
    sheets = _workbook(path) if is_workbook else _delimited(path)
    for find in finders:
        tables = []
        for sheet in sheets:
            start = find(sheet.rows[:200])
            if start is not None:
                tables.append(replace(sheet, rows=sheet.rows[start:], above=sheet.rows[:start]))
        if is_workbook and len(tables) > 1:
            raise InputError(f"{path}: {len(tables)} sheets hold such a table; keep only one")
        if tables:  # with one column any separator fits, and the first leaves a decimal comma whole
            return max(tables, key=lambda sheet: len(sheet.headings))
    return None


def split_heading(cell: str) -> tuple[str, str]:
    """The name and the unit of "U (mV)", "U [mV]" or "U / mV"."""
    heading = _HEADING.fullmatch(re.sub(r"^# *(?=\w)", "", cell[:200]))
    assert heading
    return heading["name"], (heading["bracketed"] or heading["divided"] or "").strip()


def folded(name: str) -> str:
    return re.sub(r"[ _.:-]", "", name.lower())


def _filled(rows: Rows, path: Path) -> Rows:
    if len(rows) > MAX_ROWS:
        raise InputError(f"{path}: more than the limit of {MAX_ROWS} rows")
    tidied = ((line, [tidy(cell) for cell in cells]) for line, cells in rows)
    return [(line, cells) for line, cells in tidied if any(cells)]


def _delimited(path: Path) -> list[Sheet]:
    text = read_text(path)
    sheets = []
    for separator in ";\t,|":
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            rows = [(reader.line_num, cells) for cells in islice(reader, MAX_ROWS + 1)]
        except csv.Error as error:
            raise InputError(f"{path}:{reader.line_num}: {error}") from None
        sheets.append(Sheet(_filled(rows, path), [], separator))
    return sheets


def _workbook(path: Path) -> list[Sheet]:
    import openpyxl

    content = io.BytesIO(read_bytes(path))

    def load(values: bool) -> list[Rows]:
        worksheets = []
        for sheet in openpyxl.load_workbook(content, read_only=True, data_only=values):
            rows = islice(sheet.iter_rows(max_col=_MAX_COLUMNS, values_only=True), MAX_ROWS + 1)
            texts = (["" if cell is None else str(cell) for cell in row] for row in rows)
            worksheets.append(list(enumerate(texts, 1)))
        return worksheets

    try:
        if sum(part.file_size for part in zipfile.ZipFile(content).infolist()) > 20 * MAX_BYTES:
            raise ValueError(f"it unpacks to more than the limit of {20 * MAX_BYTES // 10**6} MB")
        sheets = list(zip(load(values=True), load(values=False), strict=True))
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(f"{path}: cannot be read as an xlsx workbook: {error}") from None
    return [
        Sheet(_filled(rows, path), [], "", {line for line, cells in formulas if _is_summary(cells)})
        for rows, formulas in sheets
    ]


def _is_summary(cells: list[str]) -> bool:
    """Every figure of the row is a formula over a column."""
    figures = [cell for cell in cells if re.match(r"[-+=\d.]", cell)]
    return bool(figures) and all(map(_AGGREGATE.match, figures))

"""Find the headings of a readings file, and what each column holds."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

from calrunner.parsing.quantities import Quantity, parse_quantity, split_number
from calrunner.parsing.sheets import Rows, folded, split_heading
from calrunner.parsing.units import parse_unit

# By heading, in lower case and without spaces. Any other column is "other".
_KINDS = {
    "point": r"(test)?point",
    "unit": r"(\w*units?)",
    "range": r"(meter|dmm)?range",
    "frequency": r"freq(uency)?|f",
    "function": r"func(tion)?|mode|coupling",
    "section": r"section",
    "applied": r"applied\w*|nominal\w*|ref(erence)?(value)?|standard|set(point|value)?|source",
    "state": r"state|condition|phase|asfound\S*|channel|ch|serial\w*|s/?n|dut|uut|polarity",
    "index": r"#|n|no|nr|num|number|i|idx|index|row|run|count|sample"
    r"|(reading|sample|scan)(#|no|number)",
    "harmless": r"\w*(time|date)\w*|t|elapsed\w*|room\w*|ambient\w*|temp\w*|\w*humid\w*|rh|notes?"
    r"|comments?|remarks?|operator",
}
_COUPLING = re.compile(r"(?i)(.*?)[ _]?(ac\+dc|ac|dc|rms)")
_WORDS = {
    "volt": "V",
    "amp": "A",
    "ampere": "A",
    "hertz": "Hz",
    "farad": "F",
    "div": "",
    "division": "",
}


@dataclass(frozen=True)
class Column:
    """`kind` is "wanted" for one whose `name` was asked for."""

    index: int
    heading: str
    kind: str
    name: str
    unit: str


def columns_of(
    header: Sequence[str], wanted: Sequence[str], headings: Mapping[str, str]
) -> list[Column]:
    """`headings` gives the heading of any name that the file does not use."""
    columns = []
    for index, cell in enumerate(header):
        typed, unit = split_heading(cell)
        spellings = folded(cell), folded(typed)
        named = [name for name, heading in headings.items() if folded(heading) in spellings]
        own = [name for name in wanted if name not in headings]
        alike = [typed] if typed in own else [name for name in own if folded(name) == folded(typed)]
        if named:
            name = named[0]
        elif len(alike) == 1:
            name = alike[0]
        else:
            name = ""
        kind = _kind_of(name, typed)
        if cell:
            columns.append(Column(index, cell, kind, name or typed, unit))
    return columns


def _kind_of(name: str, heading: str) -> str:
    """`name` is empty for a column that was not asked for."""
    if name == "point":
        return "point"
    if name:
        return "wanted"
    for kind, words in _KINDS.items():
        if re.fullmatch(words, folded(heading)):
            return kind
    return "other"


def unit_and_coupling(text: str) -> tuple[str, str]:
    """ "mV DC", "VDC" and "Volts AC" as a unit, and "ac", "dc" or nothing."""
    unit = text.strip("()[] ")
    coupling = ""
    if both := _COUPLING.fullmatch(unit):
        unit, coupling = both[1], both[2].lower()
    word = unit.lower().removesuffix("s")
    return _WORDS.get(word, unit), {"rms": "ac", "ac+dc": ""}.get(coupling, coupling)


def read_cell(cell: str, unit: str, decimal_comma: bool) -> tuple[Quantity, str]:
    """With its own unit and coupling where it has them."""
    _, rest = split_number(cell, decimal_comma)
    own, coupling = unit_and_coupling(rest)
    number = cell[: len(cell) - len(rest)]
    return parse_quantity(f"{number} {own}", unit, decimal_comma), coupling


def is_figure(cell: str) -> bool:
    with suppress(ValueError):
        return bool(read_cell(cell, "", decimal_comma=True))
    return False


def is_row_of_units(cells: Sequence[str]) -> bool:
    def is_unit(cell: str) -> bool:
        with suppress(ValueError):
            return bool(cell and not cell[0].isdigit() and parse_unit(unit_and_coupling(cell)[0]))
        return False

    return any(map(is_unit, cells)) and not any(map(is_figure, cells))


def unnamed_headings(rows: Rows) -> int | None:
    """The first row of words, as wide as the two rows of figures under it."""
    for place, (_, cells) in enumerate(rows):
        below = [row for _, row in rows[place + 1 : place + 4] if not is_row_of_units(row)][:2]
        has_figures = len(below) == 2 and all(any(map(is_figure, row)) for row in below)
        is_wide = below and sum(map(bool, cells)) >= sum(map(bool, below[0]))
        if has_figures and is_wide and not any(map(is_figure, cells)):
            return place
    return None


def is_counting(cells: Sequence[str]) -> bool:
    numbers = [int(cell.lstrip("#")) for cell in cells if cell.lstrip("#").isdecimal()]
    is_steady = all(later - earlier == 1 for earlier, later in pairwise(numbers))
    return len(numbers) >= max(2, len(cells) / 2) and is_steady and numbers[0] in (0, 1)

"""Compare a calibrator's own limits with the tables of its file."""

import copy
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from calrunner.definitions.instrument import TABLES, Instrument
from calrunner.drivers.protocols import OwnLimit
from calrunner.notation import function_name, show
from calrunner.planned.setup import Setup
from calrunner.planning.budgeting.sheet_limits import limits_in_file, margin

# A function, one of its tables, a column of that, a row's keys, and one of the row's ranges.
Cell = tuple[str, int, int, tuple[str, ...], float]


class LimitDifference(NamedTuple):
    what: str
    in_file: str
    own: str


class TableState(NamedTuple):
    """Of one accuracy table. `state` is "agrees", "differs" or "not checked"."""

    function: str
    place: int
    state: str


class Comparison:
    def __init__(self, sheet: Instrument) -> None:
        self._sheet, self.has_answers = sheet, False
        self._agreed: dict[Cell, set[float]] = defaultdict(set)  # at which levels
        self._differing: dict[Cell, LimitDifference] = {}

    def add(self, setup: Setup, limits: list[OwnLimit]) -> None:
        function = self._sheet.sources[setup.function]
        for own in limits:
            self.has_answers = True
            in_file = list(limits_in_file(function, setup, own))
            agreeing = [filed for filed in in_file if abs(filed.limit - own.limit) <= margin(own)]
            # Where tables differ only in their conditions, the unit can state but one.
            for filed in agreeing or in_file[:1]:
                cell = setup.function, filed.table, filed.column, filed.row.keys, setup.range
                if agreeing:
                    self._agreed[cell].add(setup.value)
                    continue
                band = f", {filed.row.band.text}" if filed.row.band else ""
                basis = f"{own.days} days"
                if own.confidence:
                    basis += f", {100 * own.confidence:g} %"
                where = f"{function_name(setup.function)}, {setup.range_text} range{band}"
                what = f"the limit of {where}, {basis}"
                formula = filed.row.formula.column(filed.column)
                expected = f"{show(filed.limit, setup.unit, 4)} at {setup} ({formula.text})"
                difference = LimitDifference(what, expected, show(own.limit, setup.unit, 4))
                self._differing.setdefault(cell, difference)

    def differences(self) -> list[LimitDifference]:
        return list(self._differing.values())

    def tables(self) -> Iterator[TableState]:
        for name, function in self._sheet.sources.items():
            for index in range(len(function.accuracy)):
                differs = any(cell[:2] == (name, index) for cell in self._differing)
                is_whole = self._is_whole(name, index)
                if differs:
                    state = "differs"
                elif is_whole:
                    state = "agrees"
                else:
                    state = "not checked"
                yield TableState(name, index, state)

    def checked_file(self, like: str, mark: str) -> dict[str, Any] | None:
        """A lab's own file, in which each table that agrees in every cell is checked."""
        agreeing = [(name, index) for name, index, state in self.tables() if state == "agrees"]
        sources: dict[str, Any] = {}
        for name, function in self._sheet.document.data.get("sources", {}).items():
            for kind in (kind for kind in TABLES if kind in function):
                is_list = isinstance(function[kind], list)
                tables = copy.deepcopy(function[kind] if is_list else [function[kind]])
                for index, table in enumerate(tables):
                    if kind == "accuracy" and (name, index) in agreeing:
                        table |= {"checked": "true", "source": f"{table['source']}; {mark}"}
                    elif not self._sheet.checked:  # its mark was for another model
                        table["checked"] = "false"
                if (written := tables if is_list else tables[0]) != function[kind]:
                    sources.setdefault(name, {})[kind] = written
        return {"like": like, "checked": "true", "sources": sources} if agreeing else None

    def _is_whole(self, name: str, index: int) -> bool:
        function = self._sheet.sources[name]
        table = function.accuracy[index]
        for row in table.parsed_rows:
            for range in function.ranges:
                if row.ranges and range.range.value not in row.ranges:
                    continue
                needed = 2 if range.deviation is None else 1
                for column, _ in enumerate(table.intervals):
                    if len(self._agreed[name, index, column, row.keys, range.range.value]) < needed:
                        return False
        return bool(table.intervals)

"""Compare a calibrator's own limits with the tables of its file."""

import copy
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from calrunner.definitions.instrument import TABLES, Instrument
from calrunner.drivers.protocols import OwnLimit
from calrunner.notation import function_name, show
from calrunner.planned.setup import Setup
from calrunner.planning.budgeting.sheet_limits import limits_in_file, margin

# A function, one of its tables, a column of that, a row's keys, and one of the row's ranges.
Cell = tuple[str, int, int, tuple[str, ...], float]


class Comparison:
    def __init__(self, sheet: Instrument) -> None:
        self._sheet, self.has_answers = sheet, False
        self._agreed: dict[Cell, set[float]] = defaultdict(set)  # at which levels
        self._differing: dict[Cell, tuple[str, str, str]] = {}

    def add(self, setup: Setup, limits: list[OwnLimit]) -> None:
        function = self._sheet.sources[setup.function]
        for own in limits:
            self.has_answers = True
            found = list(limits_in_file(function, setup, own))
            agreeing = [each for each in found if abs(each.limit - own.limit) <= margin(own)]
            # Where tables differ only in their conditions, the unit can state but one.
            for each in agreeing or found[:1]:
                cell = setup.function, each.table, each.column, each.row.keys, setup.range
                if agreeing:
                    self._agreed[cell].add(setup.value)
                    continue
                band = f", {each.row.band.text}" if each.row.band else ""
                basis = f"{own.days} days" + (
                    f", {100 * own.confidence:g} %" if own.confidence else ""
                )
                where = f"{function_name(setup.function)}, {setup.range_text} range{band}"
                what, formula = (
                    f"the limit of {where}, {basis}",
                    each.row.formula.column(each.column),
                )
                expected = f"{show(each.limit, setup.unit, 4)} at {setup} ({formula.text})"
                self._differing.setdefault(cell, (what, expected, show(own.limit, setup.unit, 4)))

    def differences(self) -> list[tuple[str, str, str]]:
        return list(self._differing.values())

    def tables(self) -> Iterator[tuple[str, int, str]]:
        """Each accuracy table's function and place, and "agrees", "differs" or "not checked"."""
        for name, function in self._sheet.sources.items():
            for index in range(len(function.accuracy)):
                differs = any(cell[:2] == (name, index) for cell in self._differing)
                is_whole = self._is_whole(name, index)
                yield name, index, "differs" if differs else "agrees" if is_whole else "not checked"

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
            for range in (
                r for r in function.ranges if not row.ranges or r.range.value in row.ranges
            ):
                needed = 2 if range.deviation is None else 1
                for column, _ in enumerate(table.intervals):
                    if len(self._agreed[name, index, column, row.keys, range.range.value]) < needed:
                        return False
        return bool(table.intervals)

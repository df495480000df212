"""Results, budgets and plans on the terminal."""

from collections.abc import Iterable, Sequence
from typing import Any

from rich import box
from rich.console import Console
from rich.segment import Segment
from rich.table import Table
from rich.text import Text

from calrunner.notation import visible
from calrunner.reports import figures
from calrunner.uncertainty.result import Result

VERDICT_STYLES = {
    "pass": "green",
    "conditional pass": "yellow",
    "conditional fail": "red",
    "fail": "bold red",
}
_TEXT_COLUMNS = ("Point", "Quantity", "Distribution", "Verdict", "Largest terms", "Ranges")


class _Console(Console):
    def render(self, renderable: Any, options: Any = None) -> Iterable[Segment]:
        if isinstance(renderable, Text):
            renderable = renderable.copy()
            renderable.plain = visible(renderable.plain)
        return super().render(renderable, options)


def console(stderr: bool = False) -> Console:
    """Users' text is never markup or a control code. Into a pipe, nothing is wrapped or cut."""
    made = _Console(stderr=stderr, markup=False, emoji=False, highlight=False, soft_wrap=True)
    if made.is_terminal:
        made.soft_wrap = False  # or the terminal would break lines inside words and numbers
    else:
        made.width = 200
    return made


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], numeric: bool = False) -> Table:
    """Columns that are empty throughout are left out."""
    rows = list(rows)
    shown = [index for index in range(len(headings)) if any(row[index] for row in rows)]
    made = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for heading in (headings[index] for index in shown):
        is_number = numeric and heading not in _TEXT_COLUMNS
        is_fixed = is_number or (numeric and heading in ("Point", "Quantity"))
        made.add_column(
            Text(heading),
            justify="right" if is_number else "left",
            no_wrap=is_fixed,
            overflow="fold",
        )
    for row in rows:
        made.add_row(*(Text(row[index], _style(row[index])) for index in shown))
    return made


def _style(cell: str) -> str:
    is_marked = cell.endswith((figures.UNDECIDED, figures.FLICKER))
    return "yellow" if is_marked else VERDICT_STYLES.get(cell, "")


def print_table(out: Console, made: Table) -> None:
    out.print(made, soft_wrap=False)


def largest_terms(result: Result, count: int = 2) -> str:
    return ", ".join(f"{line.name} {result.share(line):.0%}" for line in result.largest[:count])


def print_warnings(out: Console, warnings: Iterable[str]) -> None:
    for warning in warnings:
        out.print(Text.assemble(("Warning: ", "yellow"), warning))


def print_budget(out: Console, result: Result, relative: bool) -> None:
    rows = figures.budget_rows(result, relative)
    keys = ("name", "value", "u", "distribution", "dof", "sensitivity", "contribution", "share")
    headings = ("Quantity", "Estimate", "u", "Distribution", "dof", "Sens.", "Contrib.", "Share")
    print_table(out, table(headings, ([row[key] for key in keys] for row in rows), numeric=True))
    out.print()
    out.print(figures.combined(result, relative))
    out.print(figures.statement(result, relative), style="bold")
    for line in figures.monte_carlo_lines(result):
        out.print(line)
    print_warnings(out, result.warnings)

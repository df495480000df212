"""Results, budgets and plans on the terminal."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from rich import box
from rich.console import Console
from rich.segment import Segment
from rich.table import Table
from rich.text import Text

from calrunner.notation import visible
from calrunner.reports import figures
from calrunner.uncertainty.result import Result

if TYPE_CHECKING:  # 'calrunner budget' should not pay for importing it
    from calrunner.evaluation.point import PointResult
    from calrunner.planned.steps import PlannedPoint
    from calrunner.records.record import RunRecord

_STYLES = {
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
        made.add_row(
            *(
                Text(
                    row[index],
                    _STYLES.get(row[index], "yellow" * row[index].endswith(figures.UNDECIDED)),
                )
                for index in shown
            )
        )
    return made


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


def print_record(out: Console, record: "RunRecord") -> None:
    from calrunner.reports import wording

    out.print()
    out.print(record.definitions.written.title + " (SIMULATED)" * record.simulated, style="bold")
    if record.plan.has_sections:
        print_sheet(out, record.planned_points, ("reading", "error", "U", "verdict"))
        for check in record.checks.values():
            word = figures.CHECK_WORDS[check.passed]
            out.print(Text.assemble((word, _STYLES[word]), f"  {check.text}"))
    else:
        _print_points(out, record)
    out.print()
    print_warnings(out, wording.remarks(record.points, brief=record.plan.has_sections))
    for deviation in wording.deviations(record):
        out.print(Text.assemble(("Deviation: ", "yellow"), deviation))
    if any(point.error is not None for point in record.points):
        out.print("Error is the unit's value less the reference value.")
    out.print(wording.conformity(record), style=_STYLES.get(record.verdict or "", ""))
    if record.harm == [] and not record.start.imported:
        out.print("The simulator found no harm to a unit or a person.")
    if record.harm is None and record.simulated:
        out.print("The simulator has no account of harm for some of this run.")
    for harm in record.harm or ():
        out.print(f"HARM, had this been real: {harm}.", style="bold white on red")


def print_sheet(
    out: Console, points: Iterable[tuple["PlannedPoint", "PointResult"]], keys: Sequence[str]
) -> None:
    """A table for each section, with these of the sheet's columns after the limits."""
    from calrunner.reports.rows import screen_row

    sections: dict[str, list[list[str]]] = {}
    for planned, point in points:
        row = screen_row(planned, point) | {"TUR": figures.tur_of(point)}
        cells = [row["range"], row["applied"], row["limits"]]
        sections.setdefault(point.section, []).append(cells + [row[key] for key in keys])
    headings = ["Range", "Point", "Limits", *(key[0].upper() + key[1:] for key in keys)]
    for title, rows in sections.items():
        out.print(f"\n{title}", style="bold")
        print_table(out, table(headings, rows, numeric=True))
    out.print()


def _print_points(out: Console, record: "RunRecord") -> None:
    procedure = record.definitions.procedure
    has_error = "error" in procedure.parsed.results
    columns = {"label": "Point"}
    columns |= {"error": "Error"} if has_error else {"value": procedure.result}
    columns |= {"U": "U", "tolerance": "Tolerance"}
    columns |= {} if procedure.decision.rule == "simple" else {"acceptance": "Accept"}
    columns |= {"tur": "TUR", "verdict": "Verdict"}
    rows = [
        [
            *(row[key] or row["indicated"] * (key == "error") for key in columns),
            largest_terms(point),
        ]
        for point in record.points
        for row in [figures.result_row(point)]
    ]
    if rows:
        print_table(out, table((*columns.values(), "Largest terms"), rows, numeric=True))
    if len(record.points) == 1 and not record.points[0].problem:
        out.print()
        print_budget(out, replace(record.points[0], warnings=[]), procedure.relative)
    for point in record.points:
        for result in point.also:
            out.print(f"{point.label}: {figures.statement(result)}")

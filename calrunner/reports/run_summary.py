"""A run's results on the terminal."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from rich.console import Console
from rich.text import Text

from calrunner.planned.run_plan import RunPlan
from calrunner.records.record import Measured, RunRecord
from calrunner.reports import cover, figures, wording
from calrunner.reports.deviations import deviations
from calrunner.reports.rows import row_of
from calrunner.reports.step_names import step_names, table_titles
from calrunner.reports.terminal import (
    VERDICT_STYLES,
    largest_terms,
    print_budget,
    print_table,
    print_warnings,
    table,
)

_FEW = 25  # points, for which there is room to show the largest terms


def print_record(out: Console, record: RunRecord) -> None:
    finished, names = list(record.finished.values()), step_names(record)
    out.print()
    print_title(out, record.plan.title, record.simulated)
    is_sheet = suits_sheet(record.plan)
    if is_sheet:
        results = {"reading": "Reading", "error": "Error", "U": "U", "verdict": "Verdict"}
        print_sheet(out, record.plan, finished, results)
    else:
        _print_errors(out, record.plan, finished, names)
    for check, passed in record.checks:
        word = figures.CHECK_WORDS[passed]
        out.print(Text.assemble((word, VERDICT_STYLES[word]), f"  {names[check.id]}"))
    for _, point in finished:
        for result in point.also:
            out.print(f"{point.label}: {figures.statement(result)}")
    out.print()
    print_warnings(out, wording.remarks(record.points, brief=is_sheet))
    for deviation in deviations(record):
        out.print(Text.assemble(("Deviation: ", "yellow"), deviation))
    if any(point.error is not None for point in record.points):
        out.print("Error is the unit's value less the reference value.")
    out.print(cover.conformity(record), style=VERDICT_STYLES.get(record.verdict or "", ""))
    if record.harm == [] and not record.start.imported:
        out.print("The simulator found no harm to a unit or a person.")
    if record.harm is None and record.simulated:
        out.print("The simulator has no account of harm for some of this run.")
    for harm in record.harm or ():
        out.print(f"HARM, had this been real: {harm}.", style="bold white on red")


def print_title(out: Console, title: str, is_simulated: bool) -> None:
    out.print(f"{title} (SIMULATED)" if is_simulated else title, style="bold")


def suits_sheet(plan: RunPlan) -> bool:
    """Whether its reader thinks in limits of a value, and not in errors and their budgets."""
    for point in plan.points:
        limits = point.tolerance
        is_unequal = limits and (limits.lower is None or -limits.lower != limits.upper)
        if is_unequal or point.limits or plan.method_of(point).is_typed_once:
            return True
    return not 0 < len(plan.points) <= _FEW


def print_sheet(
    out: Console, plan: RunPlan, points: Sequence[Measured], columns: Mapping[str, str]
) -> None:
    """A table for each section. `columns` come after the limits: each cell, with its heading."""
    titles = table_titles(plan)
    sections: dict[str, list[list[str]]] = {}
    for planned, point in points:
        row = row_of(planned, point)
        if point.conclusive is False:
            row = replace(row, tur=row.tur + figures.UNDECIDED)
        cells = [row.range, row.point, row.limits, *(getattr(row, cell) for cell in columns)]
        sections.setdefault(titles[planned.id], []).append(cells)
    for title, rows in sections.items():
        out.print(f"\n{title}", style="bold")
        print_table(out, table(["Range", "Point", "Limits", *columns.values()], rows, numeric=True))
    out.print()


def _print_errors(
    out: Console, plan: RunPlan, finished: Sequence[Measured], names: Mapping[str, str]
) -> None:
    if not finished:
        return
    measurands = dict.fromkeys(
        point.name for _, point in finished if point.error is None and not point.problem
    )
    rows = []
    for planned, point in finished:
        row = row_of(planned, point, with_prefixes=True)
        acceptance = "" if plan.method_of(planned).rule == "simple" else row.acceptance
        value = row.value if point.error is None else ""
        error = row.reading if point.problem else row.error
        judged = [row.tolerance, acceptance, row.tur, row.verdict]
        rows.append([names[point.id], value, error, row.U, *judged, largest_terms(point)])
    headings = "Point", ", ".join(measurands), "Error", "U", "Tolerance", "Accept", "TUR", "Verdict"
    print_table(out, table((*headings, "Largest terms"), rows, numeric=True))
    (planned, first), *others = finished
    if not others and not first.problem:
        out.print()
        print_budget(out, replace(first, cautions=[]), plan.method_of(planned).relative)

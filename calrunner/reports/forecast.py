"""A plan on the terminal, from the same data as 'plan --json'."""

from collections.abc import Mapping, Sequence
from typing import Any

from rich.console import Console

from calrunner.definitions.names import full_label
from calrunner.evaluation.point import PointResult
from calrunner.notation import counted, duration, role_name
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.step_names import names_in
from calrunner.records.record import Measured
from calrunner.reports import figures, wording
from calrunner.reports.rows import mark_of, row_of
from calrunner.reports.run_summary import print_sheet, print_title, suits_sheet
from calrunner.reports.terminal import (
    largest_terms,
    print_table,
    print_warnings,
    table,
)


def print_plan(
    out: Console, plan: RunPlan, predictions: Sequence[PointResult], described: Mapping[str, Any]
) -> None:
    print_title(out, plan.title, plan.simulated)
    points = [Measured(*pair) for pair in zip(plan.points, predictions, strict=True)]
    is_sheet = suits_sheet(plan)
    if plan.steps:
        names: dict[str, list[str]] = {}
        for unit in plan.participants:
            names.setdefault(role_name(unit.role), []).append(unit.name)
        out.print("; ".join(f"{role}: {', '.join(units)}" for role, units in names.items()))
        out.print("U leaves out the scatter.")
        if is_sheet:
            print_sheet(out, plan, points, {"U": "U", "tur": "TUR"})
        else:
            _print_errors(out, plan, points)
        step_names = names_in(plan)
        for check in plan.checks:
            out.print(f"Check: {step_names[check.id]}")
        if undecided := sum(point.conclusive is False for point in predictions):
            out.print(
                f"* U exceeds the tolerance, so {counted(undecided, 'point')} cannot be decided."
            )
        _print_leads(out, described["lead_changes"])
        # On a sheet, only the points that need help.
        weak = [
            point for point in described["points"] if not is_sheet or point["conclusive"] is False
        ]
        _print_improvements(out, weak)
        out.print(
            f"\n{counted(len(points), 'point')}: about {duration(plan.seconds)}, "
            "after any warm-up and autocalibration."
        )
    print_warnings(out, [*plan.warnings, *wording.remarks(predictions, brief=is_sheet)])


def _print_errors(out: Console, plan: RunPlan, points: Sequence[Measured]) -> None:
    roles = dict.fromkeys(" / ".join(point.ranges) for _, point in points)
    out.print(f"Ranges are those of {', or of '.join(roles)}.\n")
    rows = []
    for planned, point in points:
        row = row_of(planned, point, with_prefixes=True)
        label, ranges = full_label(planned.section, row.label), " / ".join(point.ranges.values())
        tur = row.tur + mark_of(point)
        rows.append([label, ranges, row.U, row.tolerance, tur, row.pfa, largest_terms(point, 1)])
    headings = ("Point", "Ranges", "U", "Tolerance", "TUR", "False accept", "Largest terms")
    print_table(out, table(headings, rows, numeric=True))
    methods = [plan.method_of(planned) for planned, point in points if point.pfa is not None]
    if shares := dict.fromkeys(f"{100 * method.in_tolerance:g} %" for method in methods):
        out.print(
            f"False accept is over all such units, if {' or '.join(shares)} of them arrive good."
        )


def _print_leads(out: Console, changes: Sequence[Mapping[str, Any]]) -> None:
    out.print("\nLead changes", style="bold")
    for change in changes:
        out.print(f"Before {change['before']}:")
        for lead in change["leads"] or ["no leads"]:
            out.print(f"  {lead}")


def _print_improvements(out: Console, points: Sequence[Mapping[str, Any]]) -> None:
    if points:
        out.print("\nWhat would help most", style="bold")
    for point in points:
        options = "; ".join(
            f"with {option['change']}, {figures.to_digits(option['U'], point['unit'], 3)}"
            for option in point["improvements"]
        )
        out.print(
            f"{point['label']}: U is {figures.to_digits(point['U'], point['unit'], 3)}; {options}"
        )

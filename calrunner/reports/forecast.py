"""A plan on the terminal, from the same data as 'plan --json'."""

from collections.abc import Mapping, Sequence
from typing import Any

from rich.console import Console

from calrunner.evaluation.point import PointResult
from calrunner.notation import counted, duration, role_name
from calrunner.planned.run_plan import RunPlan
from calrunner.reports import figures, wording
from calrunner.reports.terminal import (
    largest_terms,
    print_sheet,
    print_table,
    print_warnings,
    table,
)


def _plan_row(point: PointResult) -> dict[str, str]:
    row = figures.result_row(point)
    shown = {key: row[key] for key in ("label", "U", "tolerance", "pfa")}
    shown["tur"] = figures.tur_of(point)
    return shown | {"ranges": " / ".join(point.ranges.values()), "largest": largest_terms(point, 1)}


def print_plan(
    out: Console, plan: RunPlan, points: Sequence[PointResult], described: Mapping[str, Any]
) -> None:
    out.print(plan.title + " (SIMULATED)" * plan.simulated, style="bold")
    if points:
        units: dict[str, list[str]] = {}
        for each in plan.participants:
            units.setdefault(each.role, []).append(each.name if plan.has_sections else each.unit)
        out.print(
            "; ".join(f"{role_name(role)}: {', '.join(names)}" for role, names in units.items())
        )
        if plan.has_sections:
            out.print("U leaves out the scatter.")
            print_sheet(out, zip(plan.points, points, strict=True), ("U", "TUR"))
        else:
            _print_points(out, points, described["in_tolerance"])
        for check in described["checks"]:
            out.print(f"Check: {check['text']}")
        if undecided := sum(point.conclusive is False for point in points):
            out.print(
                f"* U exceeds the tolerance, so {counted(undecided, 'point')} cannot be decided."
            )
        _print_leads(out, described["lead_changes"])
        # Of a whole instrument, only the points that need help.
        weak = [p for p in described["points"] if not plan.has_sections or p["conclusive"] is False]
        _print_improvements(out, weak)
        out.print(
            f"\n{counted(len(points), 'point')}: about {duration(plan.seconds)}, "
            "after any warm-up and autocalibration."
        )
    print_warnings(out, [*plan.warnings, *wording.remarks(points, brief=plan.has_sections)])


def _print_points(out: Console, points: Sequence[PointResult], in_tolerance: float) -> None:
    out.print(f"Ranges are those of {' / '.join(points[0].ranges)}. U leaves out the scatter.\n")
    keys = ("label", "ranges", "U", "tolerance", "tur", "pfa", "largest")
    headings = ("Point", "Ranges", "U", "Tolerance", "TUR", "False accept", "Largest terms")
    rows = ([row[key] for key in keys] for row in map(_plan_row, points))
    print_table(out, table(headings, rows, numeric=True))
    if any(point.pfa is not None for point in points):
        share = 100 * in_tolerance
        out.print(f"False accept is over all such units, if {share:g} % of them arrive good.")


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
            f"with {each['change']}, {figures.to_digits(each['U'], point['unit'], 3)}"
            for each in point["improvements"]
        )
        out.print(
            f"{point['label']}: U is {figures.to_digits(point['U'], point['unit'], 3)}; {options}"
        )

"""A plan on the terminal, from the same data as 'plan --json'."""

from collections.abc import Mapping, Sequence
from typing import Any

from rich.console import Console

from calrunner.evaluation.point import PointResult
from calrunner.notation import counted, duration
from calrunner.reports import figures, wording
from calrunner.reports.terminal import largest_terms, print_table, print_warnings, table


def plan_row(point: PointResult) -> dict[str, str]:
    row = figures.result_row(point)
    shown = {key: row[key] for key in ("label", "U", "tolerance", "tur", "pfa")}
    shown["tur"] += figures.UNDECIDED * (point.conclusive is False)
    return shown | {"ranges": " / ".join(point.ranges.values()), "largest": largest_terms(point, 1)}


def print_plan(out: Console, plan: Mapping[str, Any], points: Sequence[PointResult]) -> None:
    out.print(plan["title"] + " (SIMULATED)" * plan["simulated"], style="bold")
    if points:
        units = {role: dict.fromkeys(p.cast[role] for p in points) for role in points[0].cast}
        out.print("; ".join(f"{role}: {', '.join(names)}" for role, names in units.items()))
        out.print(
            f"Ranges are those of {' / '.join(points[0].ranges)}. U leaves out the scatter.\n"
        )
        keys = ("label", "ranges", "U", "tolerance", "tur", "pfa", "largest")
        headings = ("Point", "Ranges", "U", "Tolerance", "TUR", "False accept", "Largest terms")
        rows = ([row[key] for key in keys] for row in map(plan_row, points))
        print_table(out, table(headings, rows, numeric=True))
        if any(point.pfa is not None for point in points):
            share = 100 * plan["in_tolerance"]
            out.print(f"False accept is over all such units, if {share:g} % of them arrive good.")
        if undecided := sum(point.conclusive is False for point in points):
            out.print(
                f"* U exceeds the tolerance, so {counted(undecided, 'point')} cannot be decided."
            )
        _print_leads(out, plan["lead_changes"])
        _print_improvements(out, plan["points"])
        out.print(
            f"\n{counted(len(points), 'point')}: about {duration(plan['seconds'])}, "
            "after any warm-up and autocalibration."
        )
    print_warnings(out, [*plan["warnings"], *wording.remarks(points)])


def _print_leads(out: Console, changes: Sequence[Mapping[str, Any]]) -> None:
    out.print("\nLead changes", style="bold")
    for change in changes:
        out.print(f"Before {change['before']}:")
        for lead in change["leads"]:
            out.print(f"  {lead}")


def _print_improvements(out: Console, points: Sequence[Mapping[str, Any]]) -> None:
    out.print("\nWhat would help most", style="bold")
    for point in points:
        options = "; ".join(
            f"with {each['change']}, {figures.to_digits(each['U'], point['unit'], 3)}"
            for each in point["improvements"]
        )
        out.print(
            f"{point['label']}: U is {figures.to_digits(point['U'], point['unit'], 3)}; {options}"
        )

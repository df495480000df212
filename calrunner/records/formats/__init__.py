"""Read a record of any format as one of today's. Only this package knows the formats.

Each old format has one module, which is imported late because it needs the planning.
"""

from collections.abc import Callable
from dataclasses import replace
from datetime import date

from calrunner.evaluation.point import PointResult, with_stated_limits
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.steps import Assignment, PlannedPoint
from calrunner.records.entries import ResultEntry, Revision, StartEntry
from calrunner.records.journal import FORMAT
from calrunner.records.stored import figures, restored


def plan_of(start: StartEntry, day: date, revision: Revision | None = None) -> RunPlan:
    format, data = (revision.format, revision.plan) if revision else (start.format, start.plan)
    if data and format == FORMAT:
        return restored(RunPlan, data)
    from calrunner.records.formats import format_1, format_2

    return format_2.plan_of(start, data) if data else format_1.plan_of(start, day)


def assignments_of(start: StartEntry, plan: Callable[[], RunPlan]) -> list[Assignment]:
    """All that a search needs of the plan, and much quicker to read."""
    if start.format == FORMAT:
        return restored(list[Assignment], start.points)
    return [point.assignment for point in plan().points]


def result_of(
    entry: ResultEntry, point: PlannedPoint, recompute: Callable[[], PointResult]
) -> PointResult:
    """A run that has been resumed may have results of two formats."""
    if entry.whole and "cautions" in entry.whole:
        return restored(PointResult, entry.whole)
    from calrunner.records.formats import format_2

    if entry.whole:
        return format_2.result_of(entry.whole, point)
    return with_stated_limits(point, replace(recompute(), **dict(figures(entry))))


def release_of(start: StartEntry) -> str:
    """Two releases called themselves 1.0.0, and only the format tells them apart."""
    if start.calrunner == "1.0.0":
        return f"1.0.0 (record format {start.format})"
    return start.calrunner


def may_overclaim(start: StartEntry) -> bool:
    """Whether the release that made it could say more on a certificate than its rows do."""
    return start.format < 3

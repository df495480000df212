"""What a report calls each step and each table. Two steps never have one name."""

from calrunner.evaluation.point import section_title
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.signals import Signal
from calrunner.planned.step_names import names_in, position_of, wiring_of
from calrunner.planned.steps import PlannedPoint
from calrunner.records.record import RunRecord


def step_names(record: RunRecord) -> dict[str, str]:
    """By id, for both of its runs."""
    of_other_runs = {failure.id: failure.label for failure in record.failures_of_others}
    return of_other_runs | names_in(*(run.plan for _, run in record.runs))


def table_titles(*plans: RunPlan) -> dict[str, str]:
    """By id: its section's, with the wiring or position where two rows would else look alike."""
    sections: dict[str, dict[str, tuple[PlannedPoint, list[str]]]] = {}
    for plan in plans:
        for point in plan.points:
            connection = [wiring_of(plan, point), position_of(plan, point)]
            section = sections.setdefault(section_title(plan.method_of(point), point), {})
            section[point.id] = point, connection
    titles = {}
    for title, points in sections.items():
        first_of: dict[tuple[Signal, float], list[str]] = {}
        differing: set[int] = set()
        for point, connection in points.values():
            first = first_of.setdefault((point.signal, point.own_setup.range), connection)
            differing |= {n for n, detail in enumerate(connection) if detail != first[n]}
        for id, (_, connection) in points.items():
            details = [connection[n] for n in sorted(differing)]
            titles[id] = ", ".join(filter(None, [title, *details]))
    return titles


def titles_of(record: RunRecord) -> dict[str, str]:
    return table_titles(*(run.plan for _, run in record.runs))

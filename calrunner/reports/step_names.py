"""What a report calls each step and each table. Two steps never have one name."""

from collections import Counter
from collections.abc import Callable

from calrunner.definitions.names import full_label
from calrunner.evaluation.point import section_title
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.signals import Signal
from calrunner.planned.steps import PlannedCheck, PlannedPoint, PlannedStep
from calrunner.records.record import RunRecord

_Planned = tuple[RunPlan, PlannedStep]


def step_names(record: RunRecord) -> dict[str, str]:
    """By id, for both of its runs."""
    of_other_runs = {failure.id: failure.label for failure in record.start.earlier_failures}
    return of_other_runs | names_in(*(run.plan for _, run in record.runs))


def names_in(*plans: RunPlan) -> dict[str, str]:
    """By id. Steps with one label get what tells them apart."""
    steps = {step.id: (plan, step) for plan in plans for step in plan.steps}
    by_label: dict[str, list[_Planned]] = {}
    for plan, step in steps.values():
        by_label.setdefault(_label(step), []).append((plan, step))
    names = {}
    for label, alike in by_label.items():
        differing = [
            detail for detail in _DETAILS if len({detail(*planned) for planned in alike}) > 1
        ]
        details = [
            ", ".join(filter(None, (detail(*planned) for detail in differing))) for planned in alike
        ]
        totals, seen = Counter(details), Counter[str]()
        for (_, step), text in zip(alike, details, strict=True):
            seen[text] += 1
            place = f"{seen[text]} of {totals[text]}" if totals[text] > 1 else ""
            remark = ", ".join(filter(None, (text, place)))
            names[step.id] = f"{label} ({remark})" if remark else label
    return names


def table_titles(*plans: RunPlan) -> dict[str, str]:
    """By id: its section's, with the wiring or position where two rows would else look alike."""
    sections: dict[str, dict[str, tuple[PlannedPoint, list[str]]]] = {}
    for plan in plans:
        for point in plan.points:
            connection = [_wiring(plan, point), _position(plan, point)]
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


def _label(step: PlannedStep) -> str:
    if isinstance(step, PlannedCheck):
        return step.text
    return full_label(step.section, f"{step.label} {step.own_setup.channel.upper()}".strip())


def _wiring(plan: RunPlan, step: PlannedStep) -> str:
    return plan.method_of(step).wiring if isinstance(step, PlannedPoint) else ""


def _position(_: RunPlan, step: PlannedStep) -> str:
    setups = (unit.setup for stage in step.stages[:1] for unit in stage.meters.values())
    return next((setup.position for setup in setups), "")


def _applied(_: RunPlan, step: PlannedStep) -> str:
    is_applied = isinstance(step, PlannedCheck) and step.stages
    return f"at {step.stages[0].source.setup}" if is_applied else ""


_DETAILS: list[Callable[[RunPlan, PlannedStep], str]] = [_wiring, _position, _applied]

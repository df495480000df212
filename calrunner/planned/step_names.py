"""A name for each step that no other step of these plans has."""

from collections import Counter
from collections.abc import Callable

from calrunner.definitions.names import full_label
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.steps import PlannedCheck, PlannedPoint, PlannedStep

_Planned = tuple[RunPlan, PlannedStep]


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


def _label(step: PlannedStep) -> str:
    if isinstance(step, PlannedCheck):
        return step.text
    return full_label(step.section, f"{step.label} {step.own_setup.channel.upper()}".strip())


def wiring_of(plan: RunPlan, step: PlannedStep) -> str:
    return plan.method_of(step).wiring if isinstance(step, PlannedPoint) else ""


def position_of(_: RunPlan, step: PlannedStep) -> str:
    setups = (unit.setup for stage in step.stages[:1] for unit in stage.meters.values())
    return next((setup.position for setup in setups), "")


def _applied(_: RunPlan, step: PlannedStep) -> str:
    is_applied = isinstance(step, PlannedCheck) and step.stages
    return f"at {step.stages[0].source.setup}" if is_applied else ""


_DETAILS: list[Callable[[RunPlan, PlannedStep], str]] = [wiring_of, position_of, _applied]

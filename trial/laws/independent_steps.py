"""The law "Steps are independent": nothing else in a procedure changes a step."""

from collections.abc import Iterator
from dataclasses import dataclass

from trial.conditions import QUANTITIES, Window, window_of
from trial.laws.breach import Breach, breaches_of, breaches_of_runs
from trial.outcome import Outcome, Plan, Run
from trial.steps import WrittenStep, written_steps

LAW = "Steps are independent"
_LIMITS = ("error_limits", "acceptance_limits", "lower", "upper", "limits", "tolerance")
_BUDGET = ("budget", "u", "k", "U", "ranges", "cast")


@dataclass(frozen=True)
class PlannedStep:
    """`row` is its point or check in the JSON."""

    step: WrittenStep
    row: dict


def breaches(outcome: Outcome) -> list[Breach]:
    return breaches_of(LAW, _OF_A_JOB, outcome) + breaches_of_runs(LAW, _OF_A_RUN, outcome.runs)


def _planned(plan: Plan | None) -> list[PlannedStep]:
    if not plan:
        return []
    points = zip(plan.point_steps, plan.result["points"], strict=True)
    planned = [PlannedStep(step, row) for step, row in points if step]
    for index, step in plan.check_steps.items():
        planned.append(PlannedStep(step, plan.result["checks"][index]))
    return planned


def _is_written_alike(one: WrittenStep, other: WrittenStep) -> bool:
    has_same_limits = one.limits == other.limits and one.tolerance == other.tolerance
    return one.measurement == other.measurement and has_same_limits


def _changes(outcome: Outcome, keys: tuple[str, ...]) -> Iterator[str]:
    in_variant = _planned(outcome.variant)
    for before in _planned(outcome.plan):
        for after in in_variant:
            if not _is_written_alike(before.step, after.step):
                continue
            for key in keys:
                old, new = before.row.get(key), after.row.get(key)
                if old != new:
                    yield f"{before.step}: its {key} went from {old} to {new}"


def _limits_changed(outcome: Outcome) -> Iterator[str]:
    return _changes(outcome, _LIMITS)


def _budget_changed(outcome: Outcome) -> Iterator[str]:
    return _changes(outcome, _BUDGET)


def _id_changed(outcome: Outcome) -> Iterator[str]:
    """In the variant, or in the run, which may be of a part of the procedure."""
    others = _planned(outcome.variant)
    for run in outcome.runs[:1]:
        points = zip(run.point_steps, run.journal[0]["points"], strict=True)
        others += [PlannedStep(step, row) for step, row in points if step]
        for entry in run.entries("check"):
            if step := run.check_steps.get(entry["index"]):
                others.append(PlannedStep(step, entry))
    for before in _planned(outcome.plan):
        for after in others:
            old, new = before.row.get("id"), after.row.get("id")
            if before.step.is_surely(after.step) and old != new:
                yield f"{before.step}: its id went from {old} to {new}"


def _step_dropped(outcome: Outcome) -> Iterator[str]:
    if outcome.variant_refusal:
        yield f"the variant is refused: {outcome.variant_refusal}"
    if not outcome.plan or not outcome.variant:
        return
    labels = [point["label"] for point in outcome.variant.result["points"]]
    listed = written_steps(outcome.variant.job)
    for before in _planned(outcome.plan):
        is_kept = not listed or any(_is_written_alike(before.step, step) for step in listed)
        if is_kept and not before.step.is_check and before.row["label"] not in labels:
            yield f"{before.step} is no longer planned"


def _unmet(run: Run, methods: set[str], quantity: str) -> list[Window]:
    windows = [window_of(run.job, method, quantity) for method in sorted(methods)]
    values = [entry[quantity] for entry in run.entries("room")]
    return [window for window in windows if window and not all(map(window.holds, values))]


def _methods(run: Run) -> set[str]:
    """Of the steps that are surely in the run."""
    steps = [*run.point_steps, *run.check_steps.values()]
    return {step.measurement.method for step in steps if step and step.measurement.method}


def _complaints(run: Run, quantity: str) -> list[str]:
    texts = [entry["prompt"] for entry in run.entries("answer")]
    texts += [entry["condition"] for entry in run.entries("deviation")]
    return [text for text in texts if f"room's {quantity} is" in text]


def _condition_dropped(run: Run) -> Iterator[str]:
    if not run.entries("result"):
        return  # it may have been stopped before anything was said
    if not run.entries("room"):
        yield "a point was measured, and the room never read"
    for quantity in QUANTITIES:
        windows = [window.text for window in _unmet(run, _methods(run), quantity)]
        said = " ".join(_complaints(run, quantity))
        if windows and not any(window in said for window in windows):
            yield f"the room's {quantity} is not {' or '.join(windows)}, and the run said '{said}'"


def _condition_added(run: Run) -> Iterator[str]:
    methods = _methods(run)
    if None in run.point_steps or not run.check_steps:
        unsure = [
            step for step in written_steps(run.job) if step.is_check or None in run.point_steps
        ]
        methods |= {step.measurement.method for step in unsure}
    if any(not step.measurement.method for step in run.check_steps.values()):
        methods.add("meter")  # a bare question may count as a section with the usual method
    for quantity in QUANTITIES:
        complaints = _complaints(run, quantity)
        if complaints and not _unmet(run, methods, quantity):
            yield f"no step of the run asks for this: {complaints[0]}"


_OF_A_JOB = {
    "id changed": _id_changed,
    "limits changed": _limits_changed,
    "budget changed": _budget_changed,
    "step dropped": _step_dropped,
}
_OF_A_RUN = {"condition dropped": _condition_dropped, "condition added": _condition_added}

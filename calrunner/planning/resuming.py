"""A stopped run keeps its points and budgets, and goes on with today's precautions."""

from dataclasses import replace

from calrunner.definitions.loading import Definitions
from calrunner.definitions.steps import CheckStep
from calrunner.errors import InputError
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.stages import PlannedStage, Precautions
from calrunner.planned.steps import PlannedCheck, PlannedPoint, PlannedStep
from calrunner.planning.arranging.ratings import Unfit
from calrunner.planning.choosing.assigning import Assigner
from calrunner.planning.planner import Planner


def plan_to_resume(plan: RunPlan, definitions: Definitions) -> RunPlan:
    """A step that would be refused today is marked so, and the run leaves it out."""
    planner = Planner(replace(definitions, is_recorded=False), plan.day)
    points = [_point(point, planner) for point in plan.points]
    today = planner.plan(points, [_check(check, planner) for check in plan.checks])
    return replace(
        plan,
        points=today.points,
        checks=today.checks,
        conditions=today.conditions,
        lead_checks=today.lead_checks,
        lead_warnings=today.lead_warnings,
    )


def _point(point: PlannedPoint, planner: Planner) -> PlannedPoint:
    try:
        return planner.with_precautions(point)
    except (Unfit, InputError) as error:
        return replace(point, stages=_refused(point, error))


def _check(check: PlannedCheck, planner: Planner) -> PlannedCheck:
    if not check.stages:
        return check
    (step,) = (
        step
        for step in planner.definitions.procedure.steps
        if isinstance(step, CheckStep) and step.section.number == check.number
    )
    cast = {role: setup.unit for role, setup in check.stages[0].setups.items()}
    try:
        return Assigner(planner, cast).check(check, step)
    except (Unfit, InputError) as error:
        return replace(check, stages=_refused(check, error))


def _refused(step: PlannedStep, cause: Exception) -> tuple[PlannedStage, ...]:
    refusal = f"{step.full_label} is left out, because it would now be refused: {cause}"
    return tuple(replace(stage, precautions=Precautions(refusal=refusal)) for stage in step.stages)

"""A stopped run keeps its points and budgets, and goes on with today's precautions."""

from collections.abc import Iterator
from dataclasses import replace

from calrunner.definitions.loading import Definitions
from calrunner.errors import InputError
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.stages import PlannedStage, Precautions
from calrunner.planned.steps import PlannedCheck
from calrunner.planning.arranging.ratings import Unfit
from calrunner.planning.choosing.assigning import Assigner
from calrunner.planning.planner import Planner


def plan_to_resume(plan: RunPlan, definitions: Definitions) -> RunPlan:
    """A step that would be refused today is marked so, and the run leaves it out."""
    planner, points = Planner(replace(definitions, is_recorded=False), plan.day), []
    for point in plan.points:
        try:
            points.append(planner.with_precautions(point))
        except (Unfit, InputError) as error:
            stages = (_refused(stage, point.full_label, error) for stage in point.stages)
            points.append(replace(point, stages=tuple(stages)))
    checks = tuple(_checks(plan, planner))
    today = planner.plan(points, checks=checks)
    # Release 1.0.0 kept each instruction as a check with no question.
    has_instructions = any(not check.text for check in plan.checks)
    return replace(
        plan,
        points=today.points,
        checks=checks,
        sections=tuple(
            replace(old, number=new.number, instructions=new.instructions)
            for old, new in zip(plan.sections, today.sections, strict=True)
        ),
        lead_checks=today.lead_checks,
        lead_warnings=today.lead_warnings,
        instructions=today.instructions,
        gives_all_instructions=plan.gives_all_instructions or has_instructions,
    )


def _checks(plan: RunPlan, planner: Planner) -> Iterator[PlannedCheck]:
    definitions, number = planner.definitions, -1
    for check in plan.checks:
        number = _section_of(check, definitions, after=number)
        check = replace(check, number=number, instructions=definitions.instructions_before(number))
        signal, stage = definitions.sections[number].apply, check.signal
        if signal and stage:
            cast = {role: each.unit for role, each in stage.setups.items()}
            steps = [n for n, step in enumerate(definitions.steps) if step.number == number]
            try:
                check = Assigner(planner, cast).check(check, signal, steps)
            except (Unfit, InputError) as error:
                check = replace(check, signal=_refused(stage, check.text, error))
        yield check


def _section_of(check: PlannedCheck, definitions: Definitions, after: int) -> int:
    """Release 1.0.0 stored no place, but kept the checks in the order of their sections."""
    if check.number is not None:
        return check.number
    for number, section in enumerate(definitions.sections):
        is_alike = (section.check, section.title, section.say) == (
            check.text,
            check.section,
            check.say,
        )
        if number > after and is_alike and bool(section.apply) == bool(check.signal):
            return number
    raise InputError(f"the record's procedure has no section for the check '{check.text}'")


def _refused(stage: PlannedStage, step: str, cause: Exception) -> PlannedStage:
    refusal = f"{step} is left out, because it would now be refused: {cause}"
    return replace(stage, precautions=Precautions(refusal=refusal))

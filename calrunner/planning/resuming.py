"""A stopped run keeps its points and budgets, and goes on with today's precautions."""

from collections.abc import Iterator
from dataclasses import replace

from calrunner.definitions.loading import Definitions
from calrunner.errors import InputError
from calrunner.planned import Check, Plan
from calrunner.planning.assigning import Assigner
from calrunner.planning.planner import Planner
from calrunner.planning.ratings import Unfit


def plan_to_resume(plan: Plan, definitions: Definitions) -> Plan:
    """Raises InputError if a step of the run would be refused today."""
    planner, points = Planner(replace(definitions, is_recorded=False), plan.day), []
    for point in plan.points:
        try:
            points.append(planner.with_precautions(point))
        except Unfit as error:
            raise _refusal(point.full_label, error) from None
    checks = tuple(_checks(plan, planner))
    today = planner.plan(points, checks=checks)
    # Release 1.0.0 kept each instruction as a check with no question.
    has_instructions = any(not check.text for check in plan.checks)
    return replace(
        plan,
        points=today.points,
        checks=checks,
        sections=tuple(
            replace(old, instructions=new.instructions)
            for old, new in zip(plan.sections, today.sections, strict=True)
        ),
        lead_checks=today.lead_checks,
        lead_warnings=today.lead_warnings,
        instructions=today.instructions,
        gives_all_instructions=plan.gives_all_instructions or has_instructions,
    )


def _checks(plan: Plan, planner: Planner) -> Iterator[Check]:
    definitions = planner.definitions
    sections = enumerate(definitions.sections)  # each check is looked for after the last
    for check in plan.checks:
        number, section = next(
            (number, section)
            for number, section in sections
            if (section.check, section.title, section.say) == (check.text, check.section, check.say)
            and check.number in (None, number)
            and bool(section.apply) == bool(check.signal)
        )
        check = replace(check, number=number, instructions=definitions.instructions_before(number))
        if section.apply and check.signal:
            cast = {role: each.unit for role, each in check.signal.setups.items()}
            steps = [n for n, step in enumerate(definitions.steps) if step.number == number]
            try:
                check = Assigner(planner, cast).check(check, section.apply, steps)
            except Unfit as error:
                raise _refusal(check.text, error) from None
        yield check


def _refusal(step: str, cause: Unfit) -> InputError:
    return InputError(
        f"this run cannot be resumed, because '{step}' would now be refused: {cause}. Its results "
        "are kept. Issue them with --partial, and start a new run for the rest"
    )

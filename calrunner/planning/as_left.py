"""Whether an as-left run repeats the steps of its as-found run, under the same limits."""

import json
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass

from calrunner.definitions.catalog import is_shipped
from calrunner.definitions.loading import Definitions
from calrunner.definitions.names import DUT, unit_of
from calrunner.definitions.steps import CheckStep, Section
from calrunner.errors import InputError
from calrunner.notation import show
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.steps import PlannedCheck, PlannedPoint, PlannedStep, same_limits
from calrunner.planning.arranging.ratings import Unfit
from calrunner.planning.choosing.step_ids import PointIds, check_stem
from calrunner.planning.planner import Planner


@dataclass(frozen=True)
class _Surroundings:
    """What tells a step from its equals, to a person who reads the procedure."""

    title: str
    instructions: tuple[str, ...]
    settings: str = ""
    wait: float = 0.0


class ComparedRun:
    """One of the two runs."""

    def __init__(self, definitions: Definitions, plan: RunPlan) -> None:
        self.definitions, self.plan = definitions, plan
        self.planner = Planner(definitions, plan.day)
        self._ids = PointIds(self.planner)

    @property
    def basis(self) -> set[str]:
        """What a certificate states once, for both of its runs."""
        keys = "model", "measurand", "coverage", "tolerance", "decision"
        files = [method.procedure.document.data for method in self.definitions.methods]
        return {json.dumps([file.get(key) for key in keys], sort_keys=True) for file in files}

    def listings(self, step: PlannedStep) -> int:
        """How often the procedure lists it. One that was only asked for counts as listed once."""
        if isinstance(step, PlannedPoint):
            return max(len(self._ids.equals(step)), 1)
        listed = [
            entry for entry in self.definitions.procedure.steps if isinstance(entry, CheckStep)
        ]
        stems = {check.section.number: check_stem(check, self.definitions) for check in listed}
        return list(stems.values()).count(stems[step.number])

    def surroundings(self, step: PlannedStep) -> _Surroundings:
        section = self._section(step)
        said = (*self.definitions.procedure.instructions[: section.instructions], section.say)
        if isinstance(step, PlannedCheck):
            return _Surroundings(section.title, said)
        method = self.definitions.methods[step.method]
        settings = {role: needs.settings for role, needs in method.procedure.roles.items()}
        stated = json.dumps([settings, method.wiring.settings], sort_keys=True)
        return _Surroundings(section.title, said, stated, step.wait)

    def stated_limits(self, point: PlannedPoint) -> object:
        """All that the procedure says of them."""
        procedure = self.definitions.methods[point.method].procedure
        return point.limits, procedure.tolerance

    def has_shipped_sheet(self, point: PlannedPoint) -> bool:
        sheet = self.definitions.equipment.instruments.get(unit_of(point.cast.get(DUT, "")))
        return bool(sheet and is_shipped(sheet.document.origin))

    def _section(self, step: PlannedStep) -> Section:
        if isinstance(step, PlannedCheck):
            return self.definitions.procedure.sections[step.number]
        return self.definitions.methods[step.method].section


def obstacles(as_found: ComparedRun, done: Collection[str], left: ComparedRun) -> Iterator[str]:
    """`done` are the ids of the steps that have, or have had, a result as found."""
    earlier = {step.id: step for step in as_found.plan.steps if step.id in done}
    for step in left.plan.steps:
        if not (before := earlier.get(step.id)):
            continue
        is_moved = as_found.surroundings(before) != left.surroundings(step)
        listings = as_found.listings(before)
        if listings != left.listings(step) or (listings > 1 and is_moved):
            yield (
                f"{step.full_label} is or was listed more than once, and those listings have "
                "changed, so they cannot be matched"
            )
        elif isinstance(before, PlannedPoint) and isinstance(step, PlannedPoint):
            yield from _other_limits(as_found, before, left, step)


def _other_limits(
    as_found: ComparedRun, before: PlannedPoint, left: ComparedRun, point: PlannedPoint
) -> Iterator[str]:
    old, new = as_found.planner.methods[before.method], left.plan.method_of(point)
    if (old.rule, old.guard_band) != (new.rule, new.guard_band):
        yield f"{point.full_label} had another decision rule"
    if same_limits(before.tolerance, point.tolerance):
        return
    with suppress(Unfit, InputError):  # an earlier release may have misread the same files
        before = as_found.planner.point(before.assignment)
    if same_limits(before.tolerance, point.tolerance):
        return
    if as_found.stated_limits(before) == left.stated_limits(point) and before.tolerance:
        if as_found.has_shipped_sheet(before) and left.has_shipped_sheet(point):
            return  # a later release has corrected the data sheet, and the certificate shows both
        is_same_row = point.tolerance and point.tolerance.source == before.tolerance.source
        if is_same_row and before.own_setup.value != point.own_setup.value:
            return  # another standard, which the unit loads otherwise
    yield f"{point.full_label} had {_limits(before)}, and now has {_limits(point)}"


def _limits(point: PlannedPoint) -> str:
    if not point.tolerance:
        return "no limits"
    unit = point.units["error"]
    lower, upper = (
        "any" if side is None else show(side, unit, 6)
        for side in (point.tolerance.lower, point.tolerance.upper)
    )
    return f"error limits of {lower} to {upper}"

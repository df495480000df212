"""Whether an as-left run repeats the steps of its as-found run, under the same limits."""

import json
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from calrunner.definitions.catalog import is_shipped
from calrunner.definitions.loading import Definitions
from calrunner.definitions.names import DUT
from calrunner.definitions.procedure import Procedure
from calrunner.definitions.steps import CheckStep, Section
from calrunner.evaluation.point import ERROR, limits_text
from calrunner.notation import show
from calrunner.parsing.document import Document
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.steps import PlannedCheck, PlannedPoint, PlannedStep, same_limits
from calrunner.planning.choosing.step_ids import PointIds, check_stem
from calrunner.planning.planner import Planner


class Obstacle(NamedTuple):
    """Why the step with this id does not repeat that of the as-found run."""

    id: str
    text: str


class _Panel(NamedTuple):
    position: str
    terminals: tuple[str, str] | None


class ComparedRun:
    """One of the two runs."""

    def __init__(self, definitions: Definitions, plan: RunPlan) -> None:
        self.definitions, self.plan = definitions, plan
        self._ids = PointIds(Planner(definitions, plan.day))

    def bases(self, methods: Iterable[int]) -> set[str]:
        """What a certificate states of each, once for both of its runs."""
        keys = "model", "measurand", "coverage", "tolerance", "decision"
        files = [self.definitions.methods[method].procedure.document.data for method in methods]
        return {json.dumps([file.get(key) for key in keys], sort_keys=True) for file in files}

    def has_every_basis_of(self, other: "ComparedRun") -> bool:
        """Only those that the other used count: on another bench, other methods are generated."""
        used = {point.method for point in other.plan.points}
        return other.bases(used) <= self.bases(range(len(self.definitions.methods)))

    def listings(self, step: PlannedStep) -> int:
        """How often the procedure lists it. One that was only asked for counts as listed once."""
        if isinstance(step, PlannedPoint):
            return max(len(self._ids.equals(step)), 1)
        checks = [s for s in self.definitions.procedure.steps if isinstance(s, CheckStep)]
        stems = {check.section.number: check_stem(check, self.definitions) for check in checks}
        return list(stems.values()).count(stems[step.number])

    def section(self, step: PlannedStep) -> Section:
        if isinstance(step, PlannedCheck):
            return self.definitions.procedure.sections[step.number]
        return self.definitions.methods[step.method].section

    def instructions(self, step: PlannedStep) -> tuple[str, ...]:
        """Those that stand alone, and come before it."""
        return self.definitions.procedure.instructions[: self.section(step).instructions]

    def settings(self, step: PlannedStep) -> object:
        if isinstance(step, PlannedCheck):
            return None
        method = self.definitions.methods[step.method]
        of_roles = {name: role.settings for name, role in method.procedure.roles.items()}
        return of_roles, method.wiring.settings, step.wait

    def procedure(self, point: PlannedPoint) -> Procedure:
        return self.definitions.methods[point.method].procedure

    @property
    def has_shipped_sheet(self) -> bool:
        sheet = self.definitions.equipment.instruments.get(self.plan.unit_under_test)
        return bool(sheet and is_shipped(sheet.document.origin))

    def panel(self, step: PlannedStep) -> _Panel | None:
        """None for a step that does not set the unit."""
        if not step.stages or not (unit := step.stages[0].setups.get(DUT)):
            return None
        port = self.definitions.equipment.instruments[unit.unit].ports.get(unit.setup.port)
        return _Panel(unit.setup.position, port.terminals if port else None)


class RunComparison:
    """`as_found` is the earlier run, which may itself be an as-left run.

    A shipped file may have been corrected by a later release, which is no edit of the lab's.
    """

    def __init__(self, as_found: ComparedRun, as_left: ComparedRun) -> None:
        self._as_found, self._as_left = as_found, as_left
        self._has_shipped_sheets = as_found.has_shipped_sheet and as_left.has_shipped_sheet

    @property
    def has_one_basis(self) -> bool:
        as_found, as_left = self._as_found, self._as_left
        return as_found.has_every_basis_of(as_left) and as_left.has_every_basis_of(as_found)

    def obstacles(self, failed: Collection[str], done: Collection[str] = ()) -> Iterator[Obstacle]:
        """`done` and `failed` are ids of steps as found. A failed one must be repeated exactly."""
        earlier = {step.id: step for step in self._as_found.plan.steps}
        for step in self._as_left.plan.steps:
            if step.id not in done and step.id not in failed:
                continue
            before = earlier[step.id]
            cause = self._confusion(before, step)
            if isinstance(before, PlannedPoint) and isinstance(step, PlannedPoint):
                cause = cause or self._other_limits(before, step)
            if step.id in failed:
                cause = cause or self._other_way(before, step)
            if cause:
                yield Obstacle(step.id, f"{step.full_label} {cause}")

    def _confusion(self, before: PlannedStep, step: PlannedStep) -> str:
        """Equal steps are matched by their order, so that must not have changed."""
        as_found, as_left = self._as_found, self._as_left
        then, now = as_found.listings(before), as_left.listings(step)
        if then != now:
            return f"was listed {_times(then)}, and is now listed {_times(now)}"
        old, new = as_found.section(before), as_left.section(step)
        is_in_place = (
            (old.title, old.say) == (new.title, new.say)
            and as_found.instructions(before) == as_left.instructions(step)
            and as_found.settings(before) == as_left.settings(step)
        )
        if then > 1 and not is_in_place:
            return f"is listed {_times(then)}, and their order or their sections have changed"
        return ""

    def _other_way(self, before: PlannedStep, step: PlannedStep) -> str:
        as_found, as_left = self._as_found, self._as_left
        if isinstance(before, PlannedPoint) and isinstance(step, PlannedPoint):
            then, now = as_found.procedure(before).document, as_left.procedure(step).document
            if then.data["inputs"] != now.data["inputs"] and not _are_shipped(then, now):
                return "failed, and the inputs of its method have changed"
        if as_found.panel(before) != as_left.panel(step) and not self._has_shipped_sheets:
            return "failed, and the unit's file now gives it other jacks or another position"
        procedure = as_left.definitions.procedure
        if _are_shipped(as_found.definitions.procedure.document, procedure.document):
            return ""
        old, new = as_found.section(before), as_left.section(step)
        if old.title != new.title and any(other.title == old.title for other in procedure.sections):
            return f"failed under '{old.title}', and has been moved to another section"
        if as_found.settings(before) != as_left.settings(step):
            return "failed, and its settings or its wait have changed"
        has_lost_one = not {*as_found.instructions(before)} <= {*as_left.instructions(step)}
        if has_lost_one or old.say != new.say:
            return "failed, and its instructions have changed"
        return ""

    def _other_limits(self, before: PlannedPoint, point: PlannedPoint) -> str:
        old, new = self._as_found.procedure(before), self._as_left.procedure(point)
        if (old.decision.rule, old.decision.guard_band) != (
            new.decision.rule,
            new.decision.guard_band,
        ):
            return "had another decision rule"
        if same_limits(before.tolerance, point.tolerance):
            return ""
        if (before.limits, old.tolerance) == (point.limits, new.tolerance):
            if self._has_shipped_sheets:
                return ""
            if _differ_only_by_load(before, point):
                return ""
        return f"had {_limits(before)}, and now has {_limits(point)}"


def _are_shipped(*files: Document) -> bool:
    return all(is_shipped(file.origin) for file in files)


def _differ_only_by_load(before: PlannedPoint, point: PlannedPoint) -> bool:
    """From a standard with another output resistance, the unit gets a slightly other value."""
    if not before.tolerance or not point.tolerance:
        return False
    is_same_row = before.tolerance.source == point.tolerance.source
    return is_same_row and before.own_setup.value != point.own_setup.value


def _times(count: int) -> str:
    return {1: "once", 2: "twice"}.get(count, f"{count} times")


def _limits(point: PlannedPoint) -> str:
    if not point.tolerance:
        return "no limits"
    sides = point.tolerance.lower, point.tolerance.upper
    return f"error limits of {limits_text(sides, lambda size: show(size, point.units[ERROR], 6))}"

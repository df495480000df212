"""Choose the points and checks of a run."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from calrunner.definitions.schema import suggestion
from calrunner.definitions.steps import (
    CheckStep,
    CompiledProcedure,
    PointStep,
    Section,
    Step,
    UncoveredStep,
)
from calrunner.errors import InputError
from calrunner.parsing.points import MAX_POINTS, parse_point
from calrunner.planned.steps import NotCovered, PlannedCheck
from calrunner.planning.arranging.ratings import Unfit
from calrunner.planning.arranging.shortfalls import refuses_run
from calrunner.planning.choosing.asked_points import AskedPoints
from calrunner.planning.choosing.assigning import Assigner
from calrunner.planning.choosing.step_ids import PointIds, check_ids
from calrunner.planning.planner import Planner, Predicted


class Selection:
    """The points that were asked for or, with none, the steps that the procedure lists.

    `only` names sections, and `unticked` are the ids of steps that are not to be run.
    """

    def __init__(
        self,
        planner: Planner,
        use: Mapping[str, str],
        asked: Sequence[str],
        only: Collection[str] = (),
        unticked: Collection[str] = (),
    ) -> None:
        self._definitions, self._procedure = planner.definitions, planner.definitions.procedure
        self._assigner = Assigner(planner, use)
        self._unticked = unticked
        self._point_ids = PointIds(planner)
        self._check_ids = check_ids(planner.definitions)
        self.points: list[Predicted] = []
        self.checks: list[PlannedCheck] = []
        self.not_covered: list[NotCovered] = []
        self.problems: list[str] = []
        self._seen_to: set[Step | None] = set()
        self._dropped: list[str] = []

        sections = sections_named(self._procedure, only)
        if asked:
            self._take_asked(asked, AskedPoints(planner, self._assigner, sections))
            self._take_listed(_without_points(sections, only))
        else:
            self._take_listed(set(sections))
        if not (self.points or self.checks or self.problems):
            self.problems += [f"{step.label}: {step.reason}" for step in self.not_covered]
            self.problems.append(f"{self._procedure.document.origin}: no point is left to run")

    @property
    def not_asked_for(self) -> list[str]:
        listed = [step.label for step in self._procedure.steps if step not in self._seen_to]
        return listed + self._dropped

    def _take_asked(self, asked: Sequence[str], finder: AskedPoints) -> None:
        if len(asked) > MAX_POINTS:
            raise InputError(f"more than the limit of {MAX_POINTS} points")
        for text in asked:
            try:
                placed = finder.place(parse_point(text), self._seen_to)
            except (Unfit, ValueError) as error:
                self.problems.append(f"point '{text}': {error}")
                continue
            self._seen_to.add(placed.listed)
            self._add_point(placed.predicted)

    def _take_listed(self, sections: Collection[Section]) -> None:
        for step in self._procedure.steps:
            if step.section not in sections:
                continue
            self._seen_to.add(step)
            if isinstance(step, UncoveredStep):
                self.not_covered.append(NotCovered(step.label, step.reason))
                continue
            try:
                if isinstance(step, PointStep):
                    self._add_point(self._assigner.point(step))
                else:
                    self._add_check(step)
            except Unfit as error:
                self._cannot(step, error)

    def _add_point(self, predicted: Predicted) -> None:
        point = self._point_ids.identified(predicted.point)
        if point.id in self._unticked:
            self._dropped.append(point.full_label)
        else:
            self.points.append(Predicted(point, replace(predicted.prediction, id=point.id)))

    def _add_check(self, step: CheckStep) -> None:
        section = step.section
        check = PlannedCheck(
            id=self._check_ids[section.number],
            text=step.label,
            number=section.number,
            index=len(self.checks),
            before=len(self.points),
            say=section.say,
            instructions=section.instructions,
        )
        if check.id in self._unticked:
            self._dropped.append(check.text)
        else:
            self.checks.append(self._assigner.check(check, step))

    def _cannot(self, step: PointStep | CheckStep, cause: Unfit) -> None:
        if step.at and refuses_run(cause, self._procedure.policies):
            place = self._procedure.document.place(step.keys)
            self.problems.append(f"{place}: {step.at.text}: {cause}")
        else:
            self.not_covered.append(NotCovered(step.label, str(cause)))


def sections_named(procedure: CompiledProcedure, only: Collection[str]) -> list[Section]:
    """With no names, all of them."""
    for name in only:
        if not any(section.answers_to(name) for section in procedure.sections):
            known = dict.fromkeys(
                filter(None, (section.function for section in procedure.sections))
            )
            raise InputError(f"--only: the procedure has no '{name}'; {suggestion(name, known)}")
    return [
        section for section in procedure.sections if not only or any(map(section.answers_to, only))
    ]


def _without_points(sections: Sequence[Section], only: Collection[str]) -> set[Section]:
    """Those of each name that no asked point could stand for, such as 'checks'."""
    chosen: set[Section] = set()
    for name in only:
        named = [section for section in sections if section.answers_to(name)]
        if not any(section.takes_points for section in named):
            chosen.update(named)
    return chosen

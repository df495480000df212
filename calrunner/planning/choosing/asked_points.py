"""Find the section for a point that is asked for by name."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

from calrunner.definitions.sections import usual_function
from calrunner.definitions.steps import PointStep, Section, Step
from calrunner.notation import function_name
from calrunner.parsing.points import Point
from calrunner.parsing.units import si_symbol
from calrunner.planning.arranging.ratings import Unfit, WrongQuantity
from calrunner.planning.choosing.assigning import Assigner
from calrunner.planning.planner import Planner, Predicted


class Placed(NamedTuple):
    """`listed` is the procedure's own step that the point stands for, if any."""

    predicted: Predicted
    listed: PointStep | None = None


class AskedPoints:
    """`sections` are those that the run may use."""

    def __init__(self, planner: Planner, assigner: Assigner, sections: Sequence[Section]) -> None:
        self._definitions, self._assigner, self._sections = planner.definitions, assigner, sections
        self._stays_as_listed = planner.definitions.policies.asks_for_listed_points
        self._listed: dict[tuple[float, float], list[PointStep]] = {}  # by level and frequency
        for step in planner.definitions.procedure.steps:
            if isinstance(step, PointStep):
                self._listed.setdefault((step.at.level.value, step.at.frequency), []).append(step)

    def place(self, point: Point, taken: Collection[Step | None] = ()) -> Placed:
        """Where it names, else where it is first listed, else in the first that can do it.

        Where it is listed twice under one name, it is the first listing that is not `taken`.
        """
        sections = [section for section in self._sections if section.takes_points]
        if not sections and not point.step:
            raise Unfit("--only leaves no section of points to do it: add --only with its function")
        if point.step:
            sections = [section for section in sections if section.answers_to(point.step)]
        if not sections:
            raise Unfit(f"'{point.step}' is neither a frequency nor the name of a section or step")
        refusals = []
        at_level = self._listed.get((point.level.value, point.frequency), [])
        listings = [s for s in at_level if s.section in sections and point.is_at(s.at)]
        for step in listings:
            twins = [other for other in listings if _are_twins(step, other)]
            try:
                return self._as_listed(point, next((s for s in twins if s not in taken), step))
            except Unfit as error:
                refusals.append(error)
        if refusals and self._stays_as_listed:  # another section would be another test
            raise refusals[0]
        try:
            sections = self._of_one_function(point, sections)
            methods = [method for section in sections for method in section.methods]
            return Placed(self._assigner.point(PointStep(sections[0], point), methods))
        except Unfit as error:
            raise (refusals[0] if refusals else error) from None

    def _as_listed(self, point: Point, listed: PointStep) -> Placed:
        """It keeps its listed limits and wait, unless it names another range."""
        is_as_written = self._stays_as_listed and not point.range
        predicted = self._assigner.point(listed if is_as_written else replace(listed, at=point))
        if point.range and not listed.at.range:
            usual = self._assigner.point(listed)
            if usual.point.ranges != predicted.point.ranges:
                return Placed(self._assigner.point(PointStep(listed.section, point)))
        return Placed(predicted, listed)

    def _of_one_function(self, point: Point, sections: list[Section]) -> list[Section]:
        """A point that one function refuses is not tried on another, or on another position."""
        if self._definitions.is_already_measured:  # no signal can go to the wrong function
            return sorted(sections, key=lambda section: bool(section.position))
        usual = usual_function(si_symbol(point.level.dimension), bool(point.frequency))
        alike = [section for section in sections if section.function == usual]
        is_tested = any(section.function == usual for section in self._sections)
        if not alike and usual and is_tested and not point.step:
            raise Unfit(f"no section of points is left for {function_name(usual)}")
        if not alike:
            alike = [section for section in sections if self._takes(point, section)] or sections
        alike = [section for section in alike if section.function == alike[0].function]
        first = next((section for section in alike if not section.position), alike[0])
        return [
            section
            for section in sections
            if (section.function, section.position) == (first.function, first.position)
        ]

    def _takes(self, point: Point, section: Section) -> bool:
        """Whether the point is of the section's quantity, even if it is then refused."""
        try:
            self._assigner.point(PointStep(section, point))
        except Unfit as error:
            return not isinstance(error, WrongQuantity)
        return True


def _are_twins(first: PointStep, second: PointStep) -> bool:
    """Whether no name can tell them apart."""
    one, other = first.section, second.section
    return (first.at, one.names, one.position) == (second.at, other.names, other.position)

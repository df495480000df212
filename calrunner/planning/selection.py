"""Choose the points of a run, and the step and standards of each."""

from collections.abc import Mapping, Sequence
from itertools import product

from calrunner.errors import InputError
from calrunner.parsing.points import MAX_POINTS, Point, parse_point
from calrunner.parsing.units import describe
from calrunner.planned import Assignment, PlannedPoint
from calrunner.planning.planner import Planner, Predicted
from calrunner.planning.ratings import OutOfReach, Unfit
from calrunner.planning.roles import UnitInRole, assign_roles


class Selection:
    """The points that were asked for or, with none, those that the procedure lists."""

    def __init__(self, planner: Planner, use: Mapping[str, str], asked: Sequence[str]) -> None:
        self._planner, self._procedure = planner, planner.definitions.procedure
        self._units = assign_roles(planner.definitions, use)
        self.points: list[Predicted] = []
        self.left_out: list[dict[str, str]] = []
        self.problems: list[str] = []
        if len(asked) > MAX_POINTS:
            raise InputError(f"more than the limit of {MAX_POINTS} points")
        for text in asked:
            try:
                self.points.append(self._in_any_step(parse_point(text)))
            except (Unfit, ValueError) as error:
                self.problems.append(f"point '{text}': {error}")
        if not asked:
            self._take_listed()
        if not self.points and not self.problems:
            self.problems += [f"{each['label']}: {each['reason']}" for each in self.left_out]
            self.problems += [f"{self._procedure.document.origin}: no point is left to run"]

    def _take_listed(self) -> None:
        for index, step in enumerate(self._procedure.steps):
            for number, point in enumerate(step.points):
                try:
                    self.points.append(self._in_step(point, index))
                except OutOfReach as error:
                    label = f"{point.text} {step.name}".strip()
                    self.left_out.append({"label": label, "reason": str(error)})
                except Unfit as error:
                    place = self._procedure.document.place(("steps", index, "points", number))
                    self.problems.append(f"{place}: {point.text}: {error}")

    def _in_any_step(self, point: Point) -> Predicted:
        """The step that it names, else the first that lists it, else the first that can do it."""
        steps = self._procedure.steps
        named = [n for n, step in enumerate(steps) if point.step.lower() in ("", step.name.lower())]
        if not named:
            raise Unfit(f"'{point.step}' is neither a frequency nor the name of a step")
        named.sort(key=lambda n: not any(point.is_at(listed) for listed in steps[n].points))
        refusals = []
        for index in named:
            try:
                return self._in_step(point, index)
            except Unfit as error:
                refusals.append(error)
        raise refusals[0]

    def _in_step(self, point: Point, step: int) -> Predicted:
        """Of the standards that could serve, the one in date that gives the least uncertainty."""
        name = "" if point.step else self._procedure.steps[step].name
        label, fitting, refusals = f"{point.text} {name}".strip(), [], []
        for units in product(*self._units.values()):
            cast = dict(zip(self._units, units, strict=True))
            nominal = _nominal(point, self._planner.arranger(step, cast).source)
            try:
                if len(set(units)) < len(units):
                    raise Unfit("one unit cannot take two roles")
                assignment = Assignment(label, step, nominal, point.frequency, cast)
                fitting.append(self._planner.predicted(assignment))
            except Unfit as error:
                refusals.append(error)
        if not fitting:
            raise type(refusals[0])("; ".join(dict.fromkeys(map(str, refusals))))
        best, prediction = min(fitting, key=lambda each: (self._is_overdue(each[0]), each[1].u))
        return self._planner.with_lead_check(best), prediction

    def _is_overdue(self, point: PlannedPoint) -> bool:
        units = self._planner.arranger(point.step, point.cast).units.values()
        return any(each.certificate and each.certificate.due < self._planner.day for each in units)


def _nominal(point: Point, source: UnitInRole) -> float:
    if point.level.dimension != source.function.dimension:
        raise Unfit(f"expected a value in {describe(source.function.dimension)}")
    if source.role.function.startswith("ac_") != bool(point.frequency):
        raise Unfit("it takes no frequency" if point.frequency else "it needs a frequency")
    return point.level.on_scale(source.function.unit)

"""Give one written point its step, its level and its standards."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

from calrunner.definitions.procedure import DUT
from calrunner.definitions.sections import ListedPoint
from calrunner.parsing.points import Point
from calrunner.parsing.units import describe, parse_unit
from calrunner.planned.steps import Assignment, PlannedCheck, PlannedPoint
from calrunner.planning.arranging.arranger import Arranger
from calrunner.planning.arranging.ratings import OutOfReach, Refused, Unfit
from calrunner.planning.arranging.roles import Unfilled, UnitInRole, assign_roles
from calrunner.planning.planner import Planner, Predicted

_VOLT = parse_unit("V").dimension
_USUAL_AMPLITUDE = 1.0


class Assigner:
    def __init__(self, planner: Planner, use: Mapping[str, str]) -> None:
        self._planner, self._definitions, self._use = planner, planner.definitions, use
        self._roles: dict[int, dict[str, list[str]]] = {}

    def roles(self, step: int) -> dict[str, list[str]]:
        if step not in self._roles:
            try:
                self._roles[step] = assign_roles(self._definitions.at(step), self._use)
            except Unfilled as error:
                if self._definitions.sections:
                    raise OutOfReach(error.cause) from None
                raise
        return self._roles[step]

    def source(self, step: int) -> UnitInRole:
        cast = {role: units[0] for role, units in self.roles(step).items()}
        return self._planner.arranger(step, cast).source

    def point(self, listed: ListedPoint, steps: Sequence[int]) -> Predicted:
        """In the first of the steps that can do it. Raises Unfit."""
        refusals = []
        for step in steps:
            try:
                return self._in_step(listed, step)
            except Unfit as error:
                refusals.append(error)
        raise _weightiest(refusals)

    def check(self, check: PlannedCheck, signal: Point, steps: Sequence[int]) -> PlannedCheck:
        refusals = []
        for step in steps:
            try:
                assignment = next(self._assignments(plain(signal), step))
                return self._planner.with_signal(check, assignment)
            except Unfit as error:
                refusals.append(error)
        raise _weightiest(refusals)

    def _in_step(self, listed: ListedPoint, step: int) -> Predicted:
        """Of the standards that could serve, the one in date that gives the least uncertainty."""
        fitting, refusals = [], []
        for assignment in self._assignments(listed, step):
            try:
                if len(set(assignment.cast.values())) < len(assignment.cast):
                    raise Unfit("one unit cannot take two roles")
                fitting.append(self._planner.predicted(assignment))
            except Unfit as error:
                refusals.append(error)
        if not fitting:
            raise type(refusals[0])("; ".join(dict.fromkeys(map(str, refusals))))
        best, prediction = min(fitting, key=lambda each: (self._is_overdue(each[0]), each[1].u))
        return self._planner.with_precautions(best), prediction

    def _assignments(self, listed: ListedPoint, step: int) -> Iterator[Assignment]:
        point, own, roles = listed.at, self._definitions.steps[step], self.roles(step)
        name = "" if point.step or own.section else own.procedure.steps[own.index].name
        label = f"{point.text} {name}".strip()
        if own.section:
            label = label.removesuffix(point.step).strip(" ,")
        for units in product(*roles.values()):
            cast = dict(zip(roles, units, strict=True))
            section = own.section.title if own.section else ""
            blank = Assignment(label, step, 0.0, point.frequency, cast, section, wait=listed.wait)
            yield _with_values(blank, listed, self._planner.arranger(step, cast))

    def _is_overdue(self, point: PlannedPoint) -> bool:
        units = self._planner.arranger(point.step, point.cast).units.values()
        return any(each.certificate and each.certificate.due < self._planner.day for each in units)


def plain(point: Point) -> ListedPoint:
    return ListedPoint.model_construct(at=point)


class WrongQuantity(Refused):
    pass


def _weightiest(refusals: list[Unfit]) -> Unfit:
    """That another section is for another quantity says least."""
    return min(refusals, key=lambda error: isinstance(error, WrongQuantity))


def _with_values(blank: Assignment, listed: ListedPoint, arranger: Arranger) -> Assignment:
    point, procedure = listed.at, arranger.definitions.procedure
    owner = arranger.units[DUT] if procedure.points_of == DUT else arranger.source
    subject, level = arranger.units[arranger.subject].function, point.level
    is_carried = owner.function.unit == "Hz" and "ac_voltage" in arranger.source.instrument.sources
    if is_carried and level.dimension == _VOLT and point.frequency and level.value > 0:
        found = replace(blank, nominal=point.frequency, amplitude=level.value)
    elif level.dimension != owner.function.dimension:
        raise WrongQuantity(f"expected a value in {describe(owner.function.dimension)}")
    elif arranger.source.role.function.startswith("ac_") != bool(point.frequency):
        raise WrongQuantity("it takes no frequency" if point.frequency else "it needs a frequency")
    elif is_carried:
        hertz = level.value
        found = replace(blank, nominal=hertz, frequency=hertz, amplitude=_USUAL_AMPLITUDE)
    else:
        found = replace(blank, nominal=level.on_scale(owner.function.unit))
    if point.range and is_carried and point.range.dimension == _VOLT:
        if found.amplitude > point.range.value:
            raise Refused(f"the {point.range.text} range does not hold {level.text}")
        found = replace(found, input_range=point.range.text)
    elif point.range and point.range.dimension != subject.dimension:
        raise WrongQuantity(f"expected a range in {describe(subject.dimension)}")
    elif point.range:
        found = replace(found, range=point.range.value)
    if span := listed.limits:
        if span.dimension != owner.function.dimension or not span.holds(found.nominal):
            raise Refused(f"its limits, {span.text}, do not hold the point")
        found = replace(found, limits=(span.low, span.high))
    return found

"""Give one written step its method, its signal and its standards."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

from calrunner.definitions.names import CARRIER, is_alternating
from calrunner.definitions.steps import CheckStep, PointStep
from calrunner.parsing.points import Point
from calrunner.parsing.units import describe, parse_unit
from calrunner.planned.signals import Signal
from calrunner.planned.steps import Assignment, PlannedCheck, PlannedPoint
from calrunner.planning.arranging.arranger import Arranger
from calrunner.planning.arranging.ratings import (
    Refused,
    Unfit,
    WrongQuantity,
    WrongSetting,
)
from calrunner.planning.arranging.roles import Unfilled, UnitInRole, assign_roles
from calrunner.planning.arranging.shortfalls import lacking_on_bench
from calrunner.planning.planner import Planner, Predicted

_VOLT = parse_unit("V").dimension
_USUAL_AMPLITUDE = 1.0


class Assigner:
    def __init__(self, planner: Planner, use: Mapping[str, str]) -> None:
        self._planner, self._definitions, self._use = planner, planner.definitions, use
        self._roles: dict[int, dict[str, list[str]]] = {}

    def roles(self, method: int) -> dict[str, list[str]]:
        definitions = self._definitions
        if method not in self._roles:
            try:
                self._roles[method] = assign_roles(
                    definitions, definitions.methods[method], self._use
                )
            except Unfilled as error:
                raise lacking_on_bench(error.cause, error, definitions.policies) from None
        return self._roles[method]

    def source(self, method: int) -> UnitInRole:
        cast = {role: units[0] for role, units in self.roles(method).items()}
        return self._planner.arranger(method, cast).source

    def point(self, step: PointStep, methods: Sequence[int] = ()) -> Predicted:
        """By the first of the methods, else of its section's, that can do it. Raises Unfit."""
        refusals = []
        for method in methods or step.section.methods:
            try:
                return self._by_method(step, method)
            except Unfit as error:
                refusals.append(error)
        raise _weightiest(refusals)

    def check(self, check: PlannedCheck, step: CheckStep) -> PlannedCheck:
        """With its signal, if it has one. Raises Unfit."""
        if not step.at:
            return check
        refusals = []
        for method in step.section.methods:
            try:
                assignment = next(self._assignments(PointStep(step.section, step.at), method))
                return self._planner.with_signal(check, assignment)
            except Unfit as error:
                refusals.append(error)
        raise _weightiest(refusals)

    def _by_method(self, step: PointStep, method: int) -> Predicted:
        """Of the standards that could serve, the one in date that gives the least uncertainty."""
        fitting, refusals = [], []
        for assignment in self._assignments(step, method):
            try:
                if len(set(assignment.cast.values())) < len(assignment.cast):
                    raise Unfit("one unit cannot take two roles")
                fitting.append(self._planner.predicted(assignment))
            except Unfit as error:
                refusals.append(error)
        if not fitting:
            kind = type(_weightiest(refusals))
            causes = dict.fromkeys(map(str, refusals))
            raise kind("; ".join(causes))
        best = min(fitting, key=lambda fit: (self._is_overdue(fit.point), fit.prediction.u))
        return Predicted(self._planner.with_precautions(best.point), best.prediction)

    def _assignments(self, step: PointStep, method: int) -> Iterator[Assignment]:
        """One for each way to fill the roles."""
        roles = self.roles(method)
        for units in product(*roles.values()):
            cast = dict(zip(roles, units, strict=True))
            yield assigned(step, method, cast, self._planner.arranger(method, cast))

    def _is_overdue(self, point: PlannedPoint) -> bool:
        units = self._planner.arranger(point.method, point.cast).units.values()
        return any(unit.certificate and unit.certificate.due < self._planner.day for unit in units)


def _weightiest(refusals: list[Unfit]) -> Unfit:
    """A wrong setting must be mended. That another section is for another quantity says least."""
    weights: dict[type[Unfit], int] = {WrongSetting: 1, WrongQuantity: -1}
    return max(refusals, key=lambda error: weights.get(type(error), 0))


def assigned(step: PointStep, method: int, cast: dict[str, str], arranger: Arranger) -> Assignment:
    """The point as it is written, in the units of the instruments. Raises Refused."""
    point, section = step.at, arranger.method.section
    signal = _signal(point, arranger)
    assignment = Assignment(
        section.label(point), method, signal, cast, section.title, wait=step.wait
    )
    subject = arranger.units[arranger.subject].function
    if point.range and signal.amplitude and point.range.dimension == _VOLT:
        if signal.amplitude > point.range.value:
            raise Refused(f"the {point.range.text} range does not hold {point.level.text}")
        assignment = replace(assignment, input_range=point.range.text)
    elif point.range and point.range.dimension != subject.dimension:
        raise WrongQuantity(f"expected a range in {describe(subject.dimension)}")
    elif point.range:
        assignment = replace(assignment, range=point.range.value)
    if span := step.limits:
        if span.dimension != arranger.owner.function.dimension or not span.holds(signal.level):
            raise Refused(f"its limits, {span.text}, do not hold the point")
        assignment = replace(assignment, limits=(span.low, span.high))
    return assignment


def _signal(point: Point, arranger: Arranger) -> Signal:
    function, source, level = arranger.owner.function, arranger.source, point.level
    is_carried = function.is_carried and CARRIER in source.instrument.sources
    if is_carried and level.dimension == _VOLT and point.frequency and level.value > 0:
        return Signal(point.frequency, function.unit, point.frequency, level.value)
    if level.dimension != function.dimension:
        raise WrongQuantity(f"expected a value in {describe(function.dimension)}")
    if is_alternating(source.role.function) != bool(point.frequency):
        raise WrongQuantity("it takes no frequency" if point.frequency else "it needs a frequency")
    if is_carried:
        return Signal(level.value, function.unit, level.value, _USUAL_AMPLITUDE)
    return Signal(level.on_scale(function.unit), function.unit, point.frequency)

"""Write a procedure's sections from the unit's data sheet, fitted to what the bench can do."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

from calrunner.definitions.instrument import Function, Range
from calrunner.definitions.loading import Definitions
from calrunner.definitions.names import DUT, unit_of
from calrunner.definitions.steps import PointStep
from calrunner.notation import function_title, show
from calrunner.parsing.points import parse_point
from calrunner.planned.stages import Loops
from calrunner.planned.steps import PlannedPoint
from calrunner.planning.arranging.ratings import Unfit
from calrunner.planning.choosing import point_rules
from calrunner.planning.choosing.assigning import Assigner
from calrunner.planning.choosing.point_rules import WantedPoint, two_digits
from calrunner.planning.planner import Planner, Predicted

_LOWER_FREQUENCIES = (5e5, 3e5, 1e5, 5e4, 3e4, 2e4, 1e4, 5e3, 1e3, 400.0, 100.0, 50.0)
_ENOUGH = 4.0  # a TUR that no other method need better
# A section as its file would hold it.
SectionData = dict[str, Any]


@dataclass(frozen=True)
class _Fitted:
    """A point that the bench can do, by the `candidate` section with that place."""

    candidate: int
    text: str
    predicted: Predicted


def with_generated_sections(
    definitions: Definitions, day: date, use: Mapping[str, str]
) -> Definitions:
    """The same, as an ordinary procedure that lists its points."""
    procedure, equipment = definitions.procedure, definitions.equipment
    if not procedure.to_generate:
        return definitions
    sheet = equipment.under_test
    model = equipment.bench.units[unit_of(procedure.fixed_roles[DUT])].model
    data = {key: value for key, value in procedure.document.data.items() if key != "points_from"}
    data["title"] = f"{sheet.name}: {procedure.title}"
    data["for"] = sheet.model if Path(model).suffix else model
    generator = _Generator(definitions, data, day, use, procedure.to_generate == "sources")
    data["sections"] = [*data.get("sections", ()), *generator.sections()]
    return _rewritten(definitions, data)


def _rewritten(definitions: Definitions, data: dict[str, Any]) -> Definitions:
    document = replace(definitions.procedure.document, data=data)
    equipment = definitions.equipment
    return Definitions.of(definitions.name, document, equipment, definitions.method_files)


class _Generator:
    """Each candidate is a section with no points yet, and has one method."""

    def __init__(
        self,
        definitions: Definitions,
        data: dict[str, Any],
        day: date,
        use: Mapping[str, str],
        is_source: bool,
    ) -> None:
        sheet = definitions.equipment.under_test
        self._is_source = is_source
        self._functions = sheet.sources if is_source else sheet.measures
        self._candidates: list[SectionData] = []
        for name, function in self._functions.items():
            self._candidates += self._candidates_for(name, function)
        listed = [candidate | {"points": "1 V"} for candidate in self._candidates]
        trial = _rewritten(definitions, data | {"sections": listed})
        self._sections = trial.procedure.sections
        self._assigner = Assigner(Planner(trial, day), use)
        self._not_covered: list[SectionData] = []

    def sections(self) -> list[SectionData]:
        """By connection, then by function and switch position, then upwards."""
        connections: dict[Loops, dict[tuple[int, str], list[_Fitted]]] = {}
        for name, function in self._functions.items():
            for fitted in self._fitted(name, function):
                point = fitted.predicted.point
                by_position = connections.setdefault(point.stages[0].loops, {})
                key = fitted.candidate, point.own_setup.position
                by_position.setdefault(key, []).append(fitted)
        sections = []
        for by_position in connections.values():
            for (candidate, _), points in by_position.items():
                points.sort(key=lambda fitted: _order(fitted.predicted.point))
                texts = [fitted.text for fitted in points]
                sections.append(self._candidates[candidate] | {"points": texts})
        return sections + self._not_covered

    def _candidates_for(self, name: str, function: Function) -> list[SectionData]:
        """In the order of preference."""
        section: SectionData = {"function": name}
        if self._is_source:
            section["method"] = "source"
        elif function.unit == "S":
            section["method"] = "conductance"
        elif function.unit == "ohm" and point_rules.counts_of(function) >= 100_000:
            section["settings"] = {"reference": {"ohms_zero": "true"}}
        if function.unit == "ohm":
            wirings = ["2-wire"]
            if "sense" in function.ports:
                wirings.insert(0, "4-wire")
            elif not self._is_source:
                wirings.insert(0, "compensated")
            return [section | {"wiring": wiring} for wiring in wirings]
        if self._is_source and name == "dc_current":
            return [section, section | {"method": "dc-current-shunt"}]
        return [section]

    def _fitted(self, name: str, function: Function) -> Iterator[_Fitted]:
        candidates = [n for n, section in enumerate(self._sections) if section.function == name]
        rules = point_rules.for_source if self._is_source else point_rules.for_meter
        points = self._with_fixed_values(function, rules(name, function), candidates)
        taken = set(points)
        tested: set[Range] = set()
        reasons: dict[WantedPoint, str] = {}
        for wanted in points:
            try:
                if not function.accuracy:
                    raise Unfit("its file gives no accuracy")
                nearest, fitted = self._nearest(function, wanted, candidates)
                if nearest != wanted and nearest in taken:
                    self._best(function, wanted, candidates)  # for its reason
                taken.add(nearest)
                tested.add(wanted.range)
                yield fitted
            except Unfit as error:
                reasons[wanted] = str(error)
        for range in function.ranges:
            missed = {_text(point): why for point, why in reasons.items() if point.range == range}
            if range not in tested:
                why = next(iter(missed.values()), "the bench has no value that it reads")
                missed = {f"{range.range.text} range": why}
            for label, why in missed.items():
                step = f"{function_title(name)}, {label}"
                self._not_covered.append({"function": name, "not_covered": step, "reason": why})

    def _with_fixed_values(
        self, function: Function, wanted: list[WantedPoint], candidates: list[int]
    ) -> list[WantedPoint]:
        """Of fixed resistors: the largest that a range reads, and that nearest 10 %."""
        try:
            source = self._assigner.source(candidates[0]).function
        except Unfit:
            return wanted
        values = [range.range.value for range in source.ranges if range.deviation is not None]
        if self._is_source or not values or function.unit != source.unit:
            return wanted
        points = [point for point in wanted if not point.value]
        for range in function.ascending:
            # A resistor may be a little above its nominal value.
            if held := [value for value in values if value and range.holds(value * 1.001)]:
                points.append(WantedPoint(range, _nearest_a_tenth(held, range.range.value)))
                points.append(WantedPoint(range, max(held)))
        return list(dict.fromkeys(points))

    def _nearest(
        self, function: Function, wanted: WantedPoint, candidates: list[int]
    ) -> tuple[WantedPoint, _Fitted]:
        """First a lower value, as far as half the range, and then a lower frequency."""
        size = min(wanted.range.range.value, wanted.range.full_scale)
        sign = -1 if wanted.value < 0 else 1
        lower = [two_digits(size * part) for part in (0.8, 0.7, 0.6, 0.5)]
        values = [wanted.value, *(sign * value for value in lower if value < abs(wanted.value))]
        lower_frequencies = [hertz for hertz in _LOWER_FREQUENCIES if hertz < wanted.frequency]
        refusals = []
        for hertz in (wanted.frequency, *lower_frequencies):
            for value in values:
                try:
                    nearer = WantedPoint(wanted.range, value, hertz)
                    return nearer, self._best(function, nearer, candidates)
                except Unfit as error:
                    refusals.append(error)
        raise refusals[0]

    def _best(self, function: Function, wanted: WantedPoint, candidates: list[int]) -> _Fitted:
        text = _text(wanted)
        fitting: list[_Fitted] = []
        refusals = []
        takes_first = not self._is_source or function.unit == "ohm"
        for candidate in candidates:
            try:
                step = PointStep(self._sections[candidate], parse_point(text))
                predicted = self._assigner.point(step)
            except Unfit as error:
                refusals.append(error)
                continue
            fitting.append(_Fitted(candidate, text, predicted))
            if takes_first or (predicted.prediction.tur or 0) >= _ENOUGH:
                break
        if not fitting:
            raise refusals[-1]
        return min(fitting, key=lambda fitted: fitted.predicted.prediction.U)


def _nearest_a_tenth(values: list[float], range: float) -> float:
    return min(values, key=lambda value: max(10 * value / range, range / 10 / value))


def _order(point: PlannedPoint) -> tuple[float, ...]:
    return point.range or 0.0, abs(point.nominal), point.nominal < 0, point.signal.frequency


def _text(wanted: WantedPoint) -> str:
    """In the unit in which the range is written."""
    unit = wanted.range.range.unit
    value = wanted.value / float(unit.scale)
    frequency = f" {show(wanted.frequency, 'Hz')}" if wanted.frequency else ""
    return f"{value:.10g} {unit.text}{frequency} on {wanted.range.range.text}"

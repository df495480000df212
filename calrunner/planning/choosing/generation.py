"""Write a procedure's sections from the unit's data sheet, fitted to what the bench can do."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import Any

from calrunner.definitions.instrument import Function
from calrunner.definitions.loading import Definitions
from calrunner.definitions.procedure import DUT
from calrunner.definitions.sections import SectionedProcedure
from calrunner.notation import function_title, show
from calrunner.parsing.points import parse_point
from calrunner.planned.steps import PlannedPoint
from calrunner.planning.arranging.ratings import Unfit
from calrunner.planning.choosing import point_rules
from calrunner.planning.choosing.assigning import Assigner, plain
from calrunner.planning.choosing.point_rules import WantedPoint, two_digits
from calrunner.planning.planner import Planner, Predicted

_LOWER_FREQUENCIES = (5e5, 3e5, 1e5, 5e4, 3e4, 2e4, 1e4, 5e3, 1e3, 400.0, 100.0, 50.0)
_ENOUGH = 4.0  # a TUR that no other method need better
Way = dict[str, Any]  # a section, but for its points


@dataclass(frozen=True)
class _Fitted:
    way: int
    text: str
    point: PlannedPoint


def with_generated_sections(
    definitions: Definitions, day: date, use: Mapping[str, str]
) -> Definitions:
    """The same, as an ordinary procedure that lists its points."""
    written = definitions.written
    if not isinstance(written, SectionedProcedure) or not written.points_from:
        return definitions
    equipment, data = definitions.equipment, dict(written.document.data)
    sheet, unit = equipment.under_test, equipment.bench.roles[DUT][0].partition(".")[0]
    model = equipment.bench.units[unit].model
    del data["points_from"]
    data |= {
        "title": f"{sheet.name}: {written.title}",
        "for": sheet.model if Path(model).suffix else model,
    }
    generated = _Generator(definitions, data, day, use, written.points_from == "sources").sections()
    return _rewritten(definitions, data | {"sections": [*data.get("sections", ()), *generated]})


def _rewritten(definitions: Definitions, data: dict[str, Any]) -> Definitions:
    document = replace(definitions.written.document, data=data)
    return Definitions.of(definitions.name, document, definitions.equipment, definitions.methods)


class _Generator:
    def __init__(
        self,
        definitions: Definitions,
        data: dict[str, Any],
        day: date,
        use: Mapping[str, str],
        is_source: bool,
    ) -> None:
        sheet, self._is_source = definitions.equipment.under_test, is_source
        self._functions = sheet.sources if is_source else sheet.measures
        self._ways = [way for item in self._functions.items() for way in self._ways_for(*item)]
        trial = _rewritten(
            definitions, data | {"sections": [w | {"points": "1 V"} for w in self._ways]}
        )
        self._assigner = Assigner(Planner(trial, day), use)
        self._lacking: list[Way] = []

    def sections(self) -> list[Way]:
        fitted = [each for item in self._functions.items() for each in self._fitted(*item)]
        # By connection, then by function and switch position, then upwards.
        groups: dict[object, dict[object, list[_Fitted]]] = {}
        for each in fitted:
            stage = each.point.stages[0]
            key = each.way, stage.setups[DUT].setup.position
            groups.setdefault(stage.loops, {}).setdefault(key, []).append(each)
        found = []
        for points in (points for group in groups.values() for points in group.values()):
            points.sort(key=lambda each: _order(each.point))
            found.append(self._ways[points[0].way] | {"points": [each.text for each in points]})
        return found + self._lacking

    def _ways_for(self, name: str, function: Function) -> Iterator[Way]:
        """In the order of preference."""
        way: Way = {"function": name}
        wirings = ["4-wire" if "sense" in function.ports else "compensated", "2-wire"]
        if self._is_source:
            way["method"] = "source"
        elif function.unit == "S":
            way["method"] = "conductance"
        elif function.unit == "ohm" and point_rules.counts_of(function) >= 100_000:
            way["settings"] = {"reference": {"ohms_zero": "true"}}
        if function.unit != "ohm":
            yield way
        for wiring in wirings if function.unit == "ohm" else ():
            if wiring != "compensated" or not self._is_source:
                yield way | {"wiring": wiring}
        if self._is_source and name == "dc_current":
            yield way | {"method": "dc-current-shunt"}

    def _fitted(self, name: str, function: Function) -> Iterator[_Fitted]:
        ways = [n for n, way in enumerate(self._ways) if way["function"] == name]
        rules = point_rules.for_source if self._is_source else point_rules.for_meter
        wanted = self._with_fixed_values(function, rules(name, function), ways)
        taken, lacking = set(wanted), dict[WantedPoint, str]()
        tested = set()
        for each in wanted:
            try:
                if not function.accuracy:
                    raise Unfit("its file gives no accuracy")
                found, fitted = self._nearest(function, each, ways)
                if found != each and found in taken:
                    self._best(function, each, ways)  # for its reason
                taken.add(found)
                tested.add(each.range)
                yield fitted
            except Unfit as error:
                lacking[each] = str(error)
        title = function_title(name)
        for range in function.ranges:
            missed = {w: why for w, why in lacking.items() if w.range == range}
            labels = {_text(each): why for each, why in missed.items()}
            if range not in tested:
                why = next(iter(missed.values()), "the bench has no value that it reads")
                labels = {f"{range.range.text} range": why}
            self._lacking += [
                {"function": name, "not_covered": f"{title}, {label}", "reason": why}
                for label, why in labels.items()
            ]

    def _with_fixed_values(
        self, function: Function, wanted: list[WantedPoint], ways: list[int]
    ) -> list[WantedPoint]:
        """Of fixed resistors: the largest that a range reads, and that nearest 10 %."""
        try:
            source = self._assigner.source(ways[0])
        except Unfit:
            return wanted
        values = [each.range.value for each in source.function.ranges if each.deviation is not None]
        if self._is_source or not values or function.unit != source.function.unit:
            return wanted
        found = [each for each in wanted if not each.value]
        for range in function.ascending:
            # A resistor may be a little above its nominal value.
            if held := [value for value in values if value and range.holds(value * 1.001)]:
                tenth = min(
                    held,
                    key=lambda value: max(
                        10 * value / range.range.value, range.range.value / 10 / value
                    ),
                )
                found += [WantedPoint(range, tenth), WantedPoint(range, max(held))]
        return list(dict.fromkeys(found))

    def _nearest(
        self, function: Function, wanted: WantedPoint, ways: list[int]
    ) -> tuple[WantedPoint, _Fitted]:
        """First a lower value, as far as half the range, and then a lower frequency."""
        size = min(wanted.range.range.value, wanted.range.full_scale)
        sign, refusals = -1 if wanted.value < 0 else 1, []
        lower = [two_digits(size * part) for part in (0.8, 0.7, 0.6, 0.5)]
        values = [wanted.value, *(sign * each for each in lower if each < abs(wanted.value))]
        for hertz in (wanted.frequency, *(f for f in _LOWER_FREQUENCIES if f < wanted.frequency)):
            for value in values:
                try:
                    nearer = WantedPoint(wanted.range, value, hertz)
                    return nearer, self._best(function, nearer, ways)
                except Unfit as error:
                    refusals.append(error)
        raise refusals[0]

    def _best(self, function: Function, wanted: WantedPoint, ways: list[int]) -> _Fitted:
        text, refusals = _text(wanted), []
        found: list[tuple[int, Predicted]] = []
        for way in ways:
            try:
                found.append((way, self._assigner.point(plain(parse_point(text)), [way])))
            except Unfit as error:
                refusals.append(error)
                continue
            if (
                not self._is_source
                or function.unit == "ohm"
                or (found[-1][1][1].tur or 0) >= _ENOUGH
            ):
                break
        if not found:
            raise refusals[-1]
        way, (point, _) = min(found, key=lambda each: each[1][1].U)
        return _Fitted(way, text, point)


def _order(point: PlannedPoint) -> tuple[float, ...]:
    return point.range or 0.0, abs(point.nominal), point.nominal < 0, point.frequency


def _text(wanted: WantedPoint) -> str:
    """In the unit in which the range is written."""
    unit = wanted.range.range.unit
    value = wanted.value / float(unit.scale)
    frequency = f" {show(wanted.frequency, 'Hz')}" if wanted.frequency else ""
    return f"{value:.10g} {unit.text}{frequency} on {wanted.range.range.text}"

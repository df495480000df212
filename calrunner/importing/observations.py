"""Hold the rows of a readings file against the point that they are for."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from calrunner.definitions.names import DUT
from calrunner.errors import InputError
from calrunner.evaluation.inputs import Observed
from calrunner.evaluation.point import OVERLOAD, evaluate_point
from calrunner.importing.readings_file import Series
from calrunner.notation import show
from calrunner.parsing.quantities import parse_quantity
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.setup import Setup
from calrunner.planned.steps import PlannedMethod, PlannedPoint

SETTING = "setting"  # the column for a source's characterised value


@dataclass(frozen=True)
class ReadingsFile:
    """`columns` gives an input's heading. With `excused`, the unit may be dead or overloaded."""

    path: Path
    columns: Mapping[str, str] = field(default_factory=dict)
    excused: bool = False


@dataclass(frozen=True)
class ImportedPoint:
    """`doubt` is what had to be excused."""

    observed: Observed
    doubt: str = ""


def matched(plan: RunPlan, series: Sequence[Series], file: ReadingsFile) -> list[ImportedPoint]:
    """There is one of the `series` for each point of the plan."""
    points = []
    for point, rows in zip(plan.points, series, strict=True):
        method = plan.method_of(point)
        try:
            points.append(_imported(point, method, rows, file))
            evaluate_point(method, point, points[-1].observed, brief=True)
        except ValueError as error:
            raise InputError(f"{file.path}:{rows.lines[0]}: {point.label}: {error}") from None
    return points


def _imported(
    point: PlannedPoint, method: PlannedMethod, series: Series, file: ReadingsFile
) -> ImportedPoint:
    setting = _setting(point, series)
    readings = {}
    doubt = ""
    scales = {term.name: term.scale for term in point.terms}
    for stage in point.stages:
        for name, role in stage.reads.items():
            setup = stage.setups[role].setup
            readings[name] = [value * scales[name] for value in series.columns[name]]
            _check_stated(series, setup, stage.source.setup, setting, file.path)
            for line, value in zip(series.lines, readings[name], strict=True):
                if is_near(value, setup):
                    continue
                far = f"{name} is an overload, not a reading"
                advice = ""
                if math.isfinite(value):
                    far = f"{name} is {show(value, setup.unit, 4)} where {setup} is expected"
                    advice = "; check the column's unit, and which units were used (--use)"
                if role == DUT:
                    advice += "; if the unit is at fault, say so with --reason"
                if not (file.excused and role == DUT):
                    raise InputError(f"{file.path}:{line}: {far}{advice}")
                doubt = doubt or f"at {point.label}, {far}"
    if any(math.isinf(value) for values in readings.values() for value in values):
        return ImportedPoint(Observed({}, setting, problem=OVERLOAD), doubt)
    if len(series.lines) == 1 and method.is_typed_once:
        return ImportedPoint(Observed(readings, setting, watched=dict.fromkeys(readings, 1)), doubt)
    if len(series.lines) < 2:
        raise ValueError("needs at least two readings")
    return ImportedPoint(Observed(readings, setting), doubt)


def is_near(value: float, setup: Setup) -> bool:
    """A wrong prefix, point or shunt would otherwise pass for a wrong unit under test."""
    return abs(value - setup.value) <= 0.5 * abs(setup.value) + 0.01 * setup.range


def _check_stated(series: Series, meter: Setup, source: Setup, setting: float, path: Path) -> None:
    """What the file says of a point must be what is planned for it."""
    for (kind, text), line in series.stated.items():
        what = kind
        advice = ""
        if kind == "coupling":
            expected = "AC" if meter.frequency else "DC"
            agrees = text.upper() == expected
        elif kind == "range":
            expected = show(meter.range, meter.unit)
            agrees = _is_one_of(text, meter.unit, [meter.range], if_words=False)
        elif kind == "frequency":
            expected = show(source.frequency, "Hz")
            agrees = _is_one_of(text, "Hz", [source.frequency], if_words=not source.frequency)
        else:
            what = "value applied"
            expected = show(setting, source.unit)
            agrees = _is_one_of(
                text, source.unit, [setting, source.value or setting], if_words=True
            )
            advice = "; if it is the source's value, give --column setting=HEADING"
        if not agrees:
            raise InputError(
                f"{path}:{line}: the {what} is {text}, but the point is planned with "
                f"{expected}{advice}"
            )


def _is_one_of(text: str, unit: str, values: list[float], if_words: bool) -> bool:
    """`if_words` is the answer for a name, as of the standard that was used."""
    try:
        stated = parse_quantity(text, unit).on_scale(unit)
    except ValueError:
        return if_words
    return any(math.isclose(stated, value) for value in values)


def _setting(point: PlannedPoint, series: Series) -> float:
    source = point.stages[0].source
    settings = set(series.columns[SETTING])
    if len(settings) > 1:
        raise ValueError("the source's value must be the same in each row of a point")
    if source.setup.deviation and not settings:
        raise ValueError(
            f"needs a column '{SETTING}' with the value that the {source.name} reported"
        )
    nominal = source.setup.value
    setting = settings.pop() if settings else nominal
    if abs(setting - nominal) > 0.01 * abs(nominal or source.setup.range or 1):
        raise ValueError(
            f"the '{SETTING}' of {show(setting, source.setup.unit)} is far from {source.setup}"
        )
    return setting

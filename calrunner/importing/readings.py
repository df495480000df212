"""Match readings that were taken elsewhere to the points of a plan."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import compress
from pathlib import Path

from calrunner.definitions.loading import Definitions
from calrunner.definitions.schema import suggestion
from calrunner.errors import InputError
from calrunner.evaluation.inputs import Observed
from calrunner.evaluation.point import OVERLOAD, evaluate_point
from calrunner.importing.readings_file import Series, WantedColumns, read_readings
from calrunner.notation import show, symbol
from calrunner.parsing.points import Point, parse_point
from calrunner.parsing.quantities import parse_quantity
from calrunner.parsing.units import parse_unit
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.setup import Setup
from calrunner.planned.stages import DUT
from calrunner.planned.steps import PlannedMethod, PlannedPoint
from calrunner.planning.arranging.ratings import Unfit
from calrunner.planning.arranging.roles import assign_roles, unit_in_role
from calrunner.planning.choosing.selection import Selection
from calrunner.planning.forecast import Forecast
from calrunner.planning.planner import Planner

SETTING = "setting"  # the column for a source's characterised value
READING = "reading"
_NO_POINT = "it has no 'point' column, so give its one point with --points"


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


def plan_import(
    definitions: Definitions,
    day: date,
    use: Mapping[str, str],
    points: Sequence[str],
    file: ReadingsFile,
    only: Sequence[str] = (),
) -> tuple[Forecast, list[ImportedPoint]]:
    definitions = replace(definitions, is_imported=True)
    if definitions.sections:
        found = _read_sections(definitions, day, use, points, file)
    else:
        cast = {role: units[0] for role, units in assign_roles(definitions, use).items()}
        found = _read(definitions, cast, file)
    if found[0].point is None:
        steps = () if definitions.sections else definitions.procedure.steps
        labels = list(points or [point.text for step in steps for point in step.points])
        if len(labels) != 1:
            raise InputError(f"{file.path}:1: {_NO_POINT}")
    else:
        found = [_series_at(text, found, file.path) for text in points] or found
        labels = [_written(series.point) for series in found if series.point]
    forecast = Forecast(definitions, day, use, labels)
    if only and not forecast.problems:
        selection = Selection(Planner(definitions, day), use, labels[:1], only)
        wanted = [point.step in selection.steps for point in forecast.plan.points]
        found, labels = list(compress(found, wanted)), list(compress(labels, wanted))
        if not labels:
            raise InputError(f"{file.path}: it has no readings of {' or '.join(only)}")
        forecast = Forecast(definitions, day, use, labels)
    forecast.link_problems.clear()  # no instrument is touched
    if forecast.problems:
        raise InputError(forecast.refusal)
    return forecast, _match(forecast.plan, found, file)


def read_again(definitions: Definitions, plan: RunPlan, file: ReadingsFile) -> list[Observed]:
    """What the file that a record has kept gives today."""
    if definitions.sections:
        return _sections_again(definitions, plan, file)
    found = _read(definitions, plan.points[0].cast, file)
    by_label = {series.point.text: series for series in found if series.point}
    if by_label:
        labels = [point.label for point in plan.points]
        names = [plan.section_of(point).name for point in plan.points]
        found = [
            by_label.get(label) or _series_at(label.removesuffix(name), found, file.path)
            for label, name in zip(labels, names, strict=True)
        ]
    return [each.observed for each in _match(plan, found, file)]


def _sections_again(definitions: Definitions, plan: RunPlan, file: ReadingsFile) -> list[Observed]:
    use = {role: unit for point in plan.points for role, unit in point.cast.items()}
    first = plan.points[0]
    found = _read_sections(definitions, plan.day, use, [f"{first.label} {first.section}"], file)
    if found[0].point:
        selection = Selection(Planner(definitions, plan.day), use, ())
        places = [selection.asked(each.point)[0] for each in found if each.point]
        rows = list(zip(places, found, strict=True))
        by_place = {point.full_label: each for point, each in rows}
        # Release 1.0.0 put some points into another section than they would get today.
        by_label = {point.label: each for point, each in rows}
        found = []
        for point in plan.points:
            if not (series := by_place.get(point.full_label) or by_label.get(point.label)):
                raise InputError(f"{file.path}: it has no readings at {point.full_label}")
            found.append(series)
    return [each.observed for each in _match(plan, found, file)]


def _written(point: Point) -> str:
    return f"{point.text.removesuffix(point.step).strip()} {point.step}".strip()


def _read_sections(
    definitions: Definitions,
    day: date,
    use: Mapping[str, str],
    points: Sequence[str],
    file: ReadingsFile,
) -> list[Series]:
    """Whatever each method calls its one read input, its column is READING."""
    selection, known = Selection(Planner(definitions, day), use, ()), dict[str, PlannedPoint]()

    def planned(point: Point | None) -> PlannedPoint:
        if not point and len(points) != 1:
            raise ValueError(_NO_POINT)
        text = _written(point) if point else points[0]
        try:
            if text not in known:
                known[text] = selection.asked(parse_point(text))[0]
        except Unfit as error:
            raise ValueError(f"{text}: {error}") from None
        if sum(len(stage.reads) for stage in known[text].stages) > 1:
            raise ValueError(f"{text} has several readings: import it with its method alone")
        return known[text]

    def unit_at(point: Point | None) -> str:
        return next(iter(planned(point).stages[0].meters.values())).setup.unit

    for name in file.columns.keys() - {READING, SETTING, "point"}:
        raise InputError(f"--column: expected {READING}, {SETTING} or point, not '{name}'")
    found = read_readings(
        file.path, WantedColumns({READING: ""}, {SETTING: ""}, (), file.columns, unit_at)
    )
    for series in found:
        stage = planned(series.point).stages[0]
        (name,) = stage.reads
        _check_bare(series, next(iter(stage.meters.values())).setup, file.path)
        series.columns = {name: series.columns[READING], SETTING: series.columns.get(SETTING, [])}
    return found


def _check_bare(series: Series, setup: Setup, path: Path) -> None:
    """A bare number is in the base unit, but may have been copied from a display in another."""
    scale = float(parse_unit(setup.shown_in).scale) if setup.shown_in else 1.0
    for line, value in zip(series.lines, series.columns[READING], strict=True):
        if line in series.bare and value and scale != 1 and not _far("", value * scale, setup):
            raise InputError(
                f"{path}:{line}: is {value:g} in {setup.shown_in} or in {symbol(setup.unit)}? "
                "Write its unit after it, or in a column 'unit'"
            )


def _read(definitions: Definitions, cast: Mapping[str, str], file: ReadingsFile) -> list[Series]:
    procedure, source = definitions.procedure, definitions.procedure.source
    units = {role: unit_in_role(definitions, role, unit) for role, unit in cast.items()}
    symbols = {role: each.function.unit for role, each in units.items() if each}
    needed = {
        name: "" if procedure.inputs[name].in_ else symbols[role]
        for name, role in procedure.reads.items()
    }
    settings = [
        n for n, each in procedure.inputs.items() if source in (each.setting, each.specification)
    ]
    optional = dict.fromkeys([SETTING, *settings], symbols[source])
    for name in file.columns.keys() - {*needed, *optional, "point"}:
        hint = suggestion(name, [*needed, SETTING, "point"])
        raise InputError(f"--column: '{name}' is not read by this procedure; {hint}")
    unused = [name for name in procedure.inputs if name not in needed and name not in optional]
    found = read_readings(file.path, WantedColumns(needed, optional, unused, file.columns))
    for series in found:
        series.columns[SETTING] = [v for name in optional for v in series.columns.get(name, ())]
    return found


def _match(plan: RunPlan, found: Sequence[Series], file: ReadingsFile) -> list[ImportedPoint]:
    matched = []
    for point, series in zip(plan.points, found, strict=True):
        try:
            matched.append(_imported(point, plan.section_of(point), series, file))
            evaluate_point(plan.section_of(point), point, matched[-1].observed, brief=True)
        except ValueError as error:
            raise InputError(f"{file.path}:{series.lines[0]}: {point.label}: {error}") from None
    return matched


def _series_at(text: str, found: list[Series], path: Path) -> Series:
    try:
        wanted = parse_point(text)
    except ValueError as error:
        raise InputError(f"point '{text}': {error}") from None
    for series in found:
        if series.point and series.point.is_at(wanted) and wanted.step in ("", series.point.step):
            return series
    raise InputError(f"{path}: it has no readings at {text}")


def _imported(
    point: PlannedPoint, section: PlannedMethod, series: Series, file: ReadingsFile
) -> ImportedPoint:
    setting, readings, doubt = _setting(point, series), {}, ""
    scales = {term.name: term.scale for term in point.terms}
    for stage in point.stages:
        for name, role in stage.reads.items():
            setup = stage.setups[role].setup
            readings[name] = [value * scales[name] for value in series.columns[name]]
            _check_stated(series, setup, stage.source.setup, setting, file.path)
            for line, value in zip(series.lines, readings[name], strict=True):
                if far := _far(name, value, setup):
                    if not (file.excused and role == DUT):
                        advice = "; if the unit is at fault, say so with --reason" * (role == DUT)
                        raise InputError(f"{file.path}:{line}: {far}{advice}")
                    doubt = doubt or f"at {point.label}, {far.partition(';')[0]}"
    if any(math.isinf(value) for values in readings.values() for value in values):
        return ImportedPoint(Observed({}, setting, problem=OVERLOAD), doubt)
    if len(series.lines) == 1 and section.is_typed_once:
        return ImportedPoint(Observed(readings, setting, watched=dict.fromkeys(readings, 1)), doubt)
    if len(series.lines) < 2:
        raise ValueError("needs at least two readings")
    return ImportedPoint(Observed(readings, setting), doubt)


def _far(name: str, value: float, setup: Setup) -> str:
    """A wrong prefix, point or shunt would otherwise pass for a wrong unit under test."""
    if math.isinf(value):
        return f"{name} is an overload, not a reading"
    if abs(value - setup.value) <= 0.5 * abs(setup.value) + 0.01 * setup.range:
        return ""
    return (
        f"{name} is {show(value, setup.unit, 4)} where {setup} is expected; "
        "check the column's unit, and which units were used (--use)"
    )


def _check_stated(series: Series, meter: Setup, source: Setup, setting: float, path: Path) -> None:
    """What the file says of a point must be what is planned for it."""
    planned = {
        "range": (meter.range, meter.unit),
        "frequency": (source.frequency, "Hz"),
        "applied": (setting, source.unit),
    }
    for (kind, text), line in series.stated.items():
        if kind == "coupling":
            expected = "AC" if meter.frequency else "DC"
            agrees = text.upper() == expected
        else:
            value, unit = planned[kind]
            expected = show(value, unit)
            try:
                found = parse_quantity(text, unit).on_scale(unit)
                agrees = any(
                    math.isclose(found, v)
                    for v in (value, source.value * (kind == "applied") or value)
                )
            except ValueError:  # a name, as of the standard that was used
                agrees = kind == "applied" or (kind == "frequency" and not value)
        if not agrees:
            advice = "; if it is the source's value, give --column setting=HEADING"
            raise InputError(
                f"{path}:{line}: the {'value ' * (kind == 'applied')}{kind} is {text}, but the "
                f"point is planned with {expected}{advice * (kind == 'applied')}"
            )


def _setting(point: PlannedPoint, series: Series) -> float:
    source, settings = point.stages[0].source, set(series.columns[SETTING])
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

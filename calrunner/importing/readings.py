"""Match readings that were taken elsewhere to the points of a plan."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import compress
from pathlib import Path

from calrunner.definitions.loading import Definitions
from calrunner.definitions.schema import suggestion
from calrunner.definitions.steps import PointStep
from calrunner.errors import InputError
from calrunner.evaluation.inputs import Observed
from calrunner.importing.observations import SETTING, ImportedPoint, ReadingsFile, is_near, matched
from calrunner.importing.readings_file import Series, WantedColumns, read_readings
from calrunner.notation import symbol
from calrunner.parsing.points import Point, parse_point
from calrunner.parsing.units import parse_unit
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.setup import Setup
from calrunner.planned.signals import Signal
from calrunner.planned.steps import PlannedPoint
from calrunner.planning.arranging.ratings import Unfit
from calrunner.planning.choosing.asked_points import AskedPoints
from calrunner.planning.choosing.assigning import Assigner
from calrunner.planning.choosing.selection import sections_named
from calrunner.planning.forecast import Forecast
from calrunner.planning.planner import Planner

READING = "reading"
_NO_POINT = "it has no 'point' column, so give its one point with --points"


def plan_import(
    definitions: Definitions,
    day: date,
    use: Mapping[str, str],
    points: Sequence[str],
    file: ReadingsFile,
    only: Sequence[str] = (),
) -> tuple[Forecast, list[ImportedPoint]]:
    definitions = replace(definitions, is_imported=True)
    all_series = _read(Planner(definitions, day), use, points, file)
    if all_series[0].point is None:
        labels = list(points) or _listed(definitions)
        if len(labels) != 1:
            raise InputError(f"{file.path}:1: {_NO_POINT}")
    else:
        all_series = [_series_at(text, all_series, file.path) for text in points] or all_series
        labels = [_written(series.point) for series in all_series if series.point]
        if len(set(map(id, all_series))) < len(all_series):
            raise InputError(
                f"{file.path}: --points names a point twice, and it has one set of readings"
            )
    forecast = Forecast(definitions, day, use, labels)
    if only and not forecast.problems:
        sections = sections_named(definitions.procedure, only)
        wanted = [
            definitions.methods[point.method].section in sections for point in forecast.plan.points
        ]
        all_series, labels = list(compress(all_series, wanted)), list(compress(labels, wanted))
        if not labels:
            raise InputError(f"{file.path}: it has no readings of {' or '.join(only)}")
        forecast = Forecast(definitions, day, use, labels)
    forecast.link_problems.clear()  # no instrument is touched
    if forecast.problems:
        raise InputError(forecast.refusal)
    return forecast, matched(forecast.plan, all_series, file)


def read_again(definitions: Definitions, plan: RunPlan, file: ReadingsFile) -> list[Observed]:
    """What the file that a record has kept gives today."""
    use = {role: unit for point in plan.points for role, unit in point.cast.items()}
    planner = Planner(definitions, plan.day)
    first = plan.points[0]
    all_series = _read(planner, use, [f"{first.label} {first.section}"], file)
    if all_series[0].point:
        all_series = _in_order_of(plan, all_series, _finder(planner, use), file.path)
    return [point.observed for point in matched(plan, all_series, file)]


def _in_order_of(
    plan: RunPlan, all_series: list[Series], finder: AskedPoints, path: Path
) -> list[Series]:
    by_place: dict[tuple[str, int, Signal], Series] = {}
    by_label: dict[str, Series] = {}  # for a point that would get another section today
    by_signal: dict[tuple[str, Signal], Series] = {}
    for series in all_series:
        assert series.point
        by_label[series.point.text] = series
        with suppress(Unfit):  # the file may have more points than the run took from it
            point = finder.place(series.point).predicted.point
            by_place[point.label, point.method, point.signal] = by_label[point.label] = series
            by_signal.setdefault((point.section, point.signal), series)
    ordered = []
    for point in plan.points:
        rows = by_place.get((point.label, point.method, point.signal)) or by_label.get(point.label)
        rows = rows or by_signal.get((point.section, point.signal))
        if not rows:
            raise InputError(f"{path}: it has no readings at {point.full_label}")
        ordered.append(rows)
    return ordered


def _listed(definitions: Definitions) -> list[str]:
    return [step.at.text for step in definitions.procedure.steps if isinstance(step, PointStep)]


def _written(point: Point) -> str:
    return f"{point.text.removesuffix(point.step).strip()} {point.step}".strip()


def _finder(planner: Planner, use: Mapping[str, str]) -> AskedPoints:
    return AskedPoints(planner, Assigner(planner, use), planner.definitions.procedure.sections)


def _read(
    planner: Planner, use: Mapping[str, str], points: Sequence[str], file: ReadingsFile
) -> list[Series]:
    if planner.definitions.policies.imports_one_column:
        return _read_one_column(_finder(planner, use), points, file)
    return _read_by_input(planner, use, file)


def _read_one_column(
    finder: AskedPoints, points: Sequence[str], file: ReadingsFile
) -> list[Series]:
    """Whatever each method calls its one read input, its column is READING."""
    known: dict[str, PlannedPoint] = {}

    def planned(point: Point | None) -> PlannedPoint:
        if not point and len(points) != 1:
            raise ValueError(_NO_POINT)
        text = _written(point) if point else points[0]
        try:
            if text not in known:
                known[text] = finder.place(parse_point(text)).predicted.point
        except Unfit as error:
            raise ValueError(f"{text}: {error}") from None
        if sum(len(stage.reads) for stage in known[text].stages) > 1:
            raise ValueError(f"{text} has several readings: import it with its method alone")
        return known[text]

    def unit_at(point: Point | None) -> str:
        (meter,) = planned(point).stages[0].meters.values()
        return meter.setup.unit

    if name := min(file.columns.keys() - {READING, SETTING, "point"}, default=None):
        raise InputError(f"--column: expected {READING}, {SETTING} or point, not '{name}'")
    wanted = WantedColumns({READING: ""}, {SETTING: ""}, (), file.columns, unit_at)
    all_series = read_readings(file.path, wanted)
    for series in all_series:
        ((name, meter),) = planned(series.point).stages[0].meters.items()
        _check_bare(series, meter.setup, file.path)
        series.columns = {name: series.columns[READING], SETTING: series.columns.get(SETTING, [])}
    return all_series


def _check_bare(series: Series, setup: Setup, path: Path) -> None:
    """A bare number is in the base unit, but may have been copied from a display in another."""
    scale = float(parse_unit(setup.shown_in).scale) if setup.shown_in else 1.0
    for line, value in zip(series.lines, series.columns[READING], strict=True):
        if line in series.bare and value and scale != 1 and is_near(value * scale, setup):
            raise InputError(
                f"{path}:{line}: is {value:g} in {setup.shown_in} or in {symbol(setup.unit)}? "
                "Write its unit after it, or in a column 'unit'"
            )


def _read_by_input(planner: Planner, use: Mapping[str, str], file: ReadingsFile) -> list[Series]:
    """All the procedure's methods have the same inputs, and each that is read has a column."""
    roles = Assigner(planner, use).roles(0)
    arranger = planner.arranger(0, {role: units[0] for role, units in roles.items()})
    procedure, source = arranger.procedure, arranger.procedure.source
    needed = {
        name: "" if procedure.inputs[name].in_ else arranger.units[role].function.unit
        for name, role in procedure.reads.items()
    }
    inputs = procedure.inputs.items()
    settings = [name for name, entry in inputs if source in (entry.setting, entry.specification)]
    optional = dict.fromkeys([SETTING, *settings], arranger.source.function.unit)
    if name := min(file.columns.keys() - {*needed, *optional, "point"}, default=None):
        hint = suggestion(name, [*needed, SETTING, "point"])
        raise InputError(f"--column: '{name}' is not read by this procedure; {hint}")
    unused = [name for name in procedure.inputs if name not in needed and name not in optional]
    all_series = read_readings(file.path, WantedColumns(needed, optional, unused, file.columns))
    for series in all_series:
        series.columns[SETTING] = [
            value for name in optional for value in series.columns.get(name, ())
        ]
    return all_series


def _series_at(text: str, all_series: list[Series], path: Path) -> Series:
    try:
        wanted = parse_point(text)
    except ValueError as error:
        raise InputError(f"point '{text}': {error}") from None
    for series in all_series:
        if series.point and series.point.is_at(wanted) and wanted.step in ("", series.point.step):
            return series
    raise InputError(f"{path}: it has no readings at {text}")

"""Match readings that were taken elsewhere to the points of a plan."""

from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path

from calrunner.definitions.loading import Definitions
from calrunner.errors import InputError
from calrunner.evaluation.inputs import Observed
from calrunner.evaluation.point import evaluate_point
from calrunner.notation import show
from calrunner.parsing.points import parse_point
from calrunner.parsing.readings_file import Series, read_readings
from calrunner.parsing.units import NUMBER
from calrunner.planned import Plan, PlannedPoint
from calrunner.planning.forecast import Forecast
from calrunner.planning.roles import assign_roles, unit_in_role
from calrunner.uncertainty.errors import BudgetError

SETTING = "setting"  # the column for a source's characterised value


def plan_import(
    definitions: Definitions, day: date, use: Mapping[str, str], points: Sequence[str], path: Path
) -> tuple[Forecast, list[Observed]]:
    cast = {role: units[0] for role, units in assign_roles(definitions, use).items()}
    found = _read(definitions, cast, path)
    if found[0].point is None:
        steps = definitions.procedure.steps
        labels = list(points or [point.text for step in steps for point in step.points])
        if len(labels) != 1:
            raise InputError(
                f"{path}:1: it has no 'point' column, so give its one point with --points"
            )
    else:
        found = [_series_at(text, found, path) for text in points] or found
        labels = [series.point.text for series in found if series.point]
    forecast = Forecast(definitions, day, use, labels)
    forecast.link_problems.clear()  # no instrument is touched
    if forecast.problems:
        raise InputError(forecast.refusal)
    return forecast, _observations(forecast.plan, found, path)


def read_again(definitions: Definitions, plan: Plan, path: Path) -> list[Observed]:
    """What the file that a record has kept gives today."""
    found = _read(definitions, plan.points[0].cast, path)
    by_label = {series.point.text: series for series in found if series.point}
    if by_label:
        labels = [point.label for point in plan.points]
        names = [plan.section_of(point).name for point in plan.points]
        found = [
            by_label.get(label) or _series_at(label.removesuffix(name), found, path)
            for label, name in zip(labels, names, strict=True)
        ]
    return _observations(plan, found, path)


def _read(definitions: Definitions, cast: Mapping[str, str], path: Path) -> list[Series]:
    procedure = definitions.procedure
    units = {role: unit_in_role(definitions, role, unit) for role, unit in cast.items()}
    dimensions = {role: each.function.dimension for role, each in units.items() if each}
    needed = {
        name: NUMBER if procedure.inputs[name].in_ else dimensions[role]
        for name, role in procedure.reads.items()
    }
    return read_readings(path, needed, {SETTING: dimensions[procedure.source]})


def _observations(plan: Plan, found: Sequence[Series], path: Path) -> list[Observed]:
    observations = []
    for point, series in zip(plan.points, found, strict=True):
        try:
            observations.append(_observed(point, series, path))
            evaluate_point(plan.section_of(point), point, observations[-1], brief=True)
        except (ValueError, BudgetError) as error:
            raise InputError(f"{path}:{series.lines[0]}: {point.label}: {error}") from None
    return observations


def _series_at(text: str, found: list[Series], path: Path) -> Series:
    try:
        wanted = parse_point(text)
    except ValueError as error:
        raise InputError(f"point '{text}': {error}") from None
    for series in found:
        if series.point and series.point.is_at(wanted) and wanted.step in ("", series.point.step):
            return series
    raise InputError(f"{path}: it has no readings at {text}")


def _observed(point: PlannedPoint, series: Series, path: Path) -> Observed:
    readings, scales = {}, {term.name: term.scale for term in point.terms}
    for name, meter in (item for stage in point.stages for item in stage.meters.items()):
        setup = meter.setup
        readings[name] = [value * scales[name] for value in series.columns[name]]
        if len(readings[name]) < 2:
            raise ValueError("needs at least two readings")
        # A wrong prefix, point or shunt would otherwise pass for a wrong unit under test.
        for line, value in zip(series.lines, readings[name], strict=True):
            if abs(value - setup.value) > 0.5 * abs(setup.value) + 0.01 * setup.range:
                raise InputError(
                    f"{path}:{line}: {name} is {show(value, setup.unit, 4)} where {setup} is "
                    "expected; check the column's unit, and which units were used (--use)"
                )
    source = point.stages[0].source
    settings = set(series.columns.get(SETTING, ()))
    if len(settings) > 1:
        raise ValueError(f"the column '{SETTING}' must hold one value for each point")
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
    return Observed(readings, setting)

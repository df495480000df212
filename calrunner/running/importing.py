"""Evaluate readings that were taken elsewhere, into the same kind of record."""

from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path

from calrunner.definitions.loading import Definitions
from calrunner.definitions.points import parse_point
from calrunner.definitions.readings_file import Series, read_readings
from calrunner.definitions.units import NUMBER
from calrunner.errors import CalrunnerError, InputError, Stopped
from calrunner.method.assessment import assess
from calrunner.method.casting import cast, player
from calrunner.method.limits import Unfit
from calrunner.method.terms import Observed
from calrunner.notation import show
from calrunner.records.attempts import figures
from calrunner.running.desk import Desk
from calrunner.running.plan import PlannedPoint, Schedule, make_schedule
from calrunner.running.preflight import check_certificates

SETTING = "setting"  # the column for a source's characterised value


def schedule_import(
    definitions: Definitions, day: date, use: Mapping[str, str], points: Sequence[str], path: Path
) -> tuple[Schedule, list[Observed]]:
    procedure, units = definitions.procedure, cast(definitions, use)
    players = {role: player(definitions, role, chosen[0]) for role, chosen in units.items()}
    dimensions = {role: each.function.dimension for role, each in players.items() if each}
    needed = {
        name: NUMBER if procedure.inputs[name].in_ else dimensions[role]
        for name, role in procedure.reads.items()
    }
    found = read_readings(path, needed, {SETTING: dimensions[procedure.source]})
    if found[0].point is None:
        listed = points or [point.text for step in procedure.steps for point in step.points]
        if len(listed) != 1:
            raise InputError(
                f"{path}:1: it has no 'point' column, so give its one point with --points"
            )
        labels = list(listed)
    else:
        found = [_series_at(text, found, path) for text in points] or found
        labels = [series.point.text for series in found if series.point]
    schedule = make_schedule(definitions, day, use, labels)
    schedule.require_runnable()
    observations = []
    for point, series in zip(schedule.points, found, strict=True):
        try:
            observations.append(_observed(definitions, point, series, path))
            assess(definitions, point.assignment, day, observations[-1])
        except (ValueError, Unfit) as error:
            place = f"{path}:{series.lines[0]}"
            raise InputError(f"{place}: {point.assignment.label}: {error}") from None
    return schedule, observations


def _series_at(text: str, found: list[Series], path: Path) -> Series:
    try:
        wanted = parse_point(text)
    except ValueError as error:
        raise InputError(f"point '{text}': {error}") from None
    for series in found:
        if series.point and series.point.is_at(wanted) and wanted.step in ("", series.point.step):
            return series
    raise InputError(f"{path}: it has no readings at {text}")


def _observed(
    definitions: Definitions, point: PlannedPoint, series: Series, path: Path
) -> Observed:
    readings = {}
    for name, meter in (item for stage in point.stages for item in stage.meters.items()):
        setup = meter.setup
        scale = setup.range if definitions.procedure.inputs[name].in_ else 1.0
        readings[name] = [value * scale for value in series.columns[name]]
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
            f"needs a column '{SETTING}' with the value that the {source.player.name} reported"
        )
    nominal = source.setup.value
    setting = settings.pop() if settings else nominal
    if abs(setting - nominal) > 0.01 * abs(nominal or source.setup.range or 1):
        raise ValueError(
            f"the '{SETTING}' of {show(setting, source.setup.unit)} is far from {source.setup}"
        )
    return Observed(readings, setting)


def record_import(desk: Desk, schedule: Schedule, observations: list[Observed]) -> None:
    status, cause = "fault", ""
    try:
        check_certificates(desk, schedule, schedule.day)
        for index, observed in enumerate(observations):
            with desk.within(index, 1):
                _record_point(desk, schedule, schedule.points[index], observed)
        status = "complete"
    except CalrunnerError as error:
        status, cause = "stopped" if isinstance(error, Stopped) else "fault", str(error)
    finally:
        desk.record("end", status=status, cause=cause, unconfirmed=[])


def _record_point(desk: Desk, schedule: Schedule, point: PlannedPoint, observed: Observed) -> None:
    desk.record("attempt", label=point.assignment.label)
    desk.record("setting", stage="", use="kept", value=observed.setting, raw="imported")
    meters = {name: meter for stage in point.stages for name, meter in stage.meters.items()}
    for name, values in observed.readings.items():
        facts = {"input": name, "use": "kept", "unit": meters[name].setup.unit, "raw": "imported"}
        for shot, value in enumerate(values):
            desk.record("reading", shot=shot, value=value, **facts)
    wanted = schedule.definitions.procedure.readings
    if (count := len(values)) != wanted:
        condition = f"{point.assignment.label} has {count} readings, not {wanted}"
        desk.record("deviation", condition=condition, reason="")
    result = assess(schedule.definitions, point.assignment, schedule.day, observed)
    desk.record("result", **figures(result))

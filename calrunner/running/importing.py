"""Enter readings that were taken elsewhere into the same kind of record."""

from calrunner.errors import CalrunnerError, Stopped
from calrunner.evaluation.point import evaluate_point
from calrunner.importing.observations import ImportedPoint
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.steps import PlannedMethod, PlannedPoint
from calrunner.records import entries
from calrunner.records.stored import result_entry
from calrunner.running.context import RunContext
from calrunner.running.preflight import check_certificates


def record_import(context: RunContext, plan: RunPlan, points: list[ImportedPoint]) -> None:
    status: entries.Status = "fault"
    cause = ""
    try:
        check_certificates(context, plan, plan.day)
        for index, (point, imported) in enumerate(zip(plan.points, points, strict=True)):
            with context.within(index, 1):
                _record_point(context, plan.method_of(point), point, imported)
        status = "complete"
    except CalrunnerError as error:
        status = "stopped" if isinstance(error, Stopped) else "fault"
        cause = str(error)
    finally:
        context.record(entries.EndEntry(status=status, cause=cause, unconfirmed=[]))


def _record_point(
    context: RunContext, method: PlannedMethod, point: PlannedPoint, imported: ImportedPoint
) -> None:
    observed = imported.observed
    context.record(entries.AttemptEntry(label=point.label))
    if imported.doubt:
        context.excuse(imported.doubt)
    if observed.problem:
        context.record(entries.UnitFaultEntry(problem=observed.problem))
    context.record(
        entries.SettingEntry(stage="", use="kept", value=observed.setting, raw="imported")
    )
    meters = {name: meter for stage in point.stages for name, meter in stage.meters.items()}
    for name, values in observed.readings.items():
        unit = meters[name].setup.unit
        for shot, value in enumerate(values):
            context.record(
                entries.ReadingEntry(
                    input=name,
                    shot=shot,
                    use="kept",
                    value=value,
                    unit=unit,
                    raw="imported",
                    watched=observed.watched.get(name, 0),
                )
            )
    count = max(map(len, observed.readings.values()), default=method.readings)
    if count != method.readings and not observed.watched:
        condition = f"{point.label} has {count} readings, not {method.readings}"
        context.record(entries.DeviationEntry(condition=condition, reason=""))
    context.record(result_entry(evaluate_point(method, point, observed)))

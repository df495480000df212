"""Enter readings that were taken elsewhere into the same kind of record."""

from calrunner.errors import CalrunnerError, Stopped
from calrunner.evaluation.inputs import Observed
from calrunner.evaluation.point import evaluate_point
from calrunner.planned import Plan, PlannedPoint, Section
from calrunner.records import entries
from calrunner.records.stored import result_entry
from calrunner.running.context import RunContext
from calrunner.running.preflight import check_certificates


def record_import(context: RunContext, plan: Plan, observations: list[Observed]) -> None:
    status: entries.Status = "fault"
    cause = ""
    try:
        check_certificates(context, plan, plan.day)
        for index, (point, observed) in enumerate(zip(plan.points, observations, strict=True)):
            with context.within(index, 1):
                _record_point(context, plan.section_of(point), point, observed)
        status = "complete"
    except CalrunnerError as error:
        status, cause = "stopped" if isinstance(error, Stopped) else "fault", str(error)
    finally:
        context.record(entries.End(status=status, cause=cause, unconfirmed=[]))


def _record_point(
    context: RunContext, section: Section, point: PlannedPoint, observed: Observed
) -> None:
    context.record(entries.Attempt(label=point.label))
    context.record(entries.Setting(stage="", use="kept", value=observed.setting, raw="imported"))
    meters = {name: meter for stage in point.stages for name, meter in stage.meters.items()}
    for name, values in observed.readings.items():
        unit = meters[name].setup.unit
        for shot, value in enumerate(values):
            context.record(
                entries.Reading(
                    input=name, shot=shot, use="kept", value=value, unit=unit, raw="imported"
                )
            )
    if (count := len(values)) != section.readings:
        condition = f"{point.label} has {count} readings, not {section.readings}"
        context.record(entries.Deviation(condition=condition, reason=""))
    context.record(result_entry(evaluate_point(section, point, observed)))

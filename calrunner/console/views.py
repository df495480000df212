"""What the page is told, as text that is ready to show."""

from collections.abc import Mapping
from typing import Any

from calrunner.evaluation.point import PointResult
from calrunner.notation import duration, role_name, sentence
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.step_names import names_in
from calrunner.planned.steps import PlannedPoint
from calrunner.planning.forecast import Forecast
from calrunner.records import entries
from calrunner.records.files import digest
from calrunner.records.record import RunRecord
from calrunner.reports import cover, figures, fonts, wording
from calrunner.reports.certificate import point_content
from calrunner.reports.deviations import deviations
from calrunner.reports.figures import typeset
from calrunner.reports.rows import row_of, share_used
from calrunner.reports.step_names import step_names, table_titles, titles_of

_FORMATS = {"dcc": "DCC", "xlsx": "Excel", "csv": "CSV", "json": "JSON", "junit": "JUnit"}


def row_view(
    planned: PlannedPoint, point: PointResult, titles: Mapping[str, str]
) -> dict[str, Any]:
    row = row_of(planned, point)
    return {
        "id": planned.id,
        "label": point.label,
        "section": titles[planned.id],
        "range": typeset(row.range),
        "applied": typeset(row.point),
        "reading": typeset(row.reading),
        "limits": typeset(row.limits),
        "error": typeset(row.error),
        "U": typeset(row.U),
        "is_source": planned.bounded == "output",
        "tur": row.tur,
        "share": share_used(point),
        "undecided": point.conclusive is False,
        "flickers": point.flicker_outside,
        "state": point.verdict or ("done" if point.readings else None),
    }


def check_rows(plan: RunPlan) -> list[dict[str, Any]]:
    rows, names = [], names_in(plan)
    for check in plan.checks:
        applied = typeset(str(check.stages[0].source.setup)) if check.stages else ""
        rows.append(
            {"id": check.id, "index": check.index, "text": names[check.id], "applied": applied}
        )
    return rows


def plan_digest(plan: RunPlan) -> str:
    """The same for as long as the plan has the same steps."""
    return digest(repr([(step.id, step.full_label) for step in plan.steps]).encode())


def plan_view(forecast: Forecast) -> dict[str, Any]:
    plan, predictions = forecast.plan, forecast.predictions
    titles = table_titles(plan)
    lead_warnings = [warning.text for warning in plan.lead_warnings]
    return {
        "points": [row_view(*pair, titles) for pair in zip(plan.points, predictions, strict=True)],
        "digest": plan_digest(plan),
        # A further point is asked for by label along with the others, which a title would upset.
        "takes_more_points": not any(point.section for point in plan.points),
        "checks": check_rows(plan),
        "not_covered": list(map(str, plan.not_covered)),
        "time": duration(plan.seconds),
        "may_autocal": any(unit.autocal for unit in plan.participants),
        "lead_changes": len(plan.lead_changes),
        "participants": [
            f"{sentence(role_name(unit.role))[:-1]}: {unit.name}" for unit in plan.participants
        ],
        "lead_warnings": list(map(sentence, lead_warnings)),
        "warnings": [
            *(sentence(text) for text in plan.other_warnings if text not in lead_warnings),
            *wording.remarks(predictions, brief=True),
        ],
        "problems": forecast.all_problems,
    }


def run_view(record: RunRecord) -> dict[str, Any]:
    names, titles, departed = step_names(record), titles_of(record), deviations(record)
    unprintable = fonts.unprintable(" ".join([*vars(record.job).values(), *departed]))
    lacking = [sentence(fonts.font_warning(unprintable))] if unprintable else []
    cause = record.end.cause if record.end else "the run has no recorded end"
    return {
        "run": record.run,
        "title": record.definitions.procedure.title,
        "simulated": record.simulated,
        "status": record.status,
        "cause": sentence(cause) if cause else "",
        "verdict": record.verdict,
        "conformity": cover.conformity(record),
        "harm": [f"HARM, had this been real: {harm}." for harm in record.harm or ()],
        "incomplete": cover.incomplete(record) if record.status != "complete" else "",
        "notes": [*departed, *wording.remarks(record.points, brief=True), *lacking],
        "job": vars(record.job),
        "number": record.issue.number if record.issue else None,
        "was_issued": bool(record.of_kind(entries.IssueEntry)),
        "can_resume": record.status != "complete" and not record.start.imported,
        "is_as_left": bool(record.as_found),
        "formats": _FORMATS,
        "points": [
            row_view(*measured, titles) | {"index": place}
            for place, measured in record.finished.items()
        ],
        "checks": [
            {"text": names[check.id], "state": figures.CHECK_WORDS[passed]}
            for check, passed in record.checks
        ],
    }


def point_view(record: RunRecord, index: int) -> dict[str, Any]:
    measured = record.finished[index]
    also = [typeset(figures.statement(result)) for result in measured.result.also]
    return point_content(record, measured) | {"also": also}

"""What the page is told, as text that is ready to show."""

from collections.abc import Iterable
from typing import Any

from calrunner.evaluation.point import ERROR, PointResult
from calrunner.notation import duration, role_name, sentence
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.steps import PlannedPoint
from calrunner.planned.terms import SETTING
from calrunner.planning.forecast import Forecast
from calrunner.records import entries
from calrunner.records.files import digest
from calrunner.records.record import RunRecord
from calrunner.reports import figures, fonts, wording
from calrunner.reports.certificate import point_content
from calrunner.reports.figures import typeset
from calrunner.reports.rows import screen_row, share_used

_FORMATS = {"dcc": "DCC", "xlsx": "Excel", "csv": "CSV", "json": "JSON", "junit": "JUnit"}


def row_view(planned: PlannedPoint, point: PointResult) -> dict[str, Any]:
    row, plain = screen_row(planned, point), figures.result_row(point)
    if ERROR not in planned.units:
        reading = plain["value"] * bool(point.readings)
        row |= {"applied": point.label, "reading": reading, "U": plain["U"]}
    shown = ("range", "applied", "reading", "limits", "error", "U")
    return {key: typeset(row[key]) for key in shown} | {
        "label": point.label,
        "key": planned.full_label,
        "section": point.section,
        "is_source": planned.indicated == SETTING,
        "tur": plain["tur"],
        "share": share_used(point),
        "undecided": point.conclusive is False,
        "state": point.verdict or ("done" if point.readings else None),
    }


def sheet_rows(points: Iterable[tuple[PlannedPoint, PointResult]]) -> list[dict[str, Any]]:
    return [row_view(planned, point) for planned, point in points]


def check_rows(plan: RunPlan) -> list[dict[str, Any]]:
    rows = []
    for place, check in enumerate(plan.checks):
        applied = typeset(str(check.signal.source.setup)) if check.signal else ""
        if check.text:
            rows.append({"index": place, "text": check.text, "applied": applied})
    return rows


def plan_digest(plan: RunPlan) -> str:
    """The same for as long as each place in the plan means the same step."""
    steps = [(point.step, point.full_label) for point in plan.points], check_rows(plan)
    return digest(repr(steps).encode())


def plan_view(forecast: Forecast) -> dict[str, Any]:
    plan, predictions = forecast.plan, forecast.predictions
    lead_warnings = [each.text for each in plan.lead_warnings]
    others = plan.warnings[len(plan.left_out) :]
    return {
        "points": sheet_rows(zip(plan.points, predictions, strict=True)),
        "digest": plan_digest(plan),
        "has_sections": plan.has_sections,
        "checks": check_rows(plan),
        "not_covered": [f"{each['label']} ({each['reason']})" for each in plan.left_out],
        "time": duration(plan.seconds),
        "may_autocal": any(each.autocal for each in plan.participants),
        "lead_changes": len(plan.lead_changes),
        "participants": [
            f"{sentence(role_name(e.role))[:-1]}: {e.name}" for e in plan.participants
        ],
        "lead_warnings": list(map(sentence, lead_warnings)),
        "warnings": [
            *(sentence(text) for text in others if text not in lead_warnings),
            *wording.remarks(predictions, brief=True),
        ],
        "problems": forecast.all_problems,
    }


def run_view(record: RunRecord) -> dict[str, Any]:
    rows = zip(record.results, sheet_rows(record.planned_points), strict=True)
    deviations = wording.deviations(record)
    unprintable = fonts.unprintable(" ".join([*vars(record.job).values(), *deviations]))
    lacking = [sentence(fonts.font_warning(unprintable))] if unprintable else []
    cause = record.end.cause if record.end else "the run has no recorded end"
    return {
        "run": record.run,
        "title": record.definitions.written.title,
        "simulated": record.simulated,
        "status": record.status,
        "cause": sentence(cause) if cause else "",
        "verdict": record.verdict,
        "conformity": wording.conformity(record),
        "harm": [f"HARM, had this been real: {harm}." for harm in record.harm or ()],
        "incomplete": wording.incomplete(record),
        "notes": [*deviations, *wording.remarks(record.points, brief=True), *lacking],
        "job": vars(record.job),
        "number": record.issue.number if record.issue else None,
        "was_issued": bool(record.of_kind(entries.IssueEntry)),
        "can_resume": record.status != "complete" and not record.start.imported,
        "is_as_left": bool(record.as_found),
        "formats": _FORMATS,
        "points": [row | {"index": index} for index, row in rows],
        "checks": [
            {"text": each.text, "state": figures.CHECK_WORDS[each.passed]}
            for each in record.checks.values()
        ],
    }


def point_view(record: RunRecord, index: int) -> dict[str, Any]:
    point, section = (
        record.whole(record.results[index]),
        record.plan.section_of(record.assignments[index]),
    )
    also = [typeset(figures.statement(result)) for result in point.also]
    return point_content(point, section.relative) | {"also": also}

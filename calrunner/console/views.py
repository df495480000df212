"""What the page is told, as text that is ready to show."""

from pathlib import Path
from typing import Any

from calrunner.definitions.catalog import contents
from calrunner.definitions.loading import catalog_for, load_equipment
from calrunner.notation import duration, sentence
from calrunner.planning.forecast import Forecast
from calrunner.records import entries
from calrunner.records.job import LABELS, REQUIRED
from calrunner.records.record import Record
from calrunner.reports import figures, fonts, wording
from calrunner.reports.certificate import point_content
from calrunner.reports.figures import typeset
from calrunner.reports.forecast import plan_row
from calrunner.reports.formats import FORMATS


def bench_view(path: Path) -> dict[str, Any]:
    bench, found = load_equipment(path).bench, contents(catalog_for(path))
    return {
        "lab": bench.lab.name,
        "simulated": bench.is_simulated,
        "procedures": found["procedures"],
        "instruments": found["instruments"],
        "details": [{"key": k, "label": v, "required": k in REQUIRED} for k, v in LABELS.items()],
    }


def plan_view(forecast: Forecast) -> dict[str, Any]:
    plan, predictions = forecast.plan, forecast.predictions
    return {
        "points": [plan_row(point) for point in predictions],
        "time": duration(plan.seconds),
        "lead_changes": len(plan.lead_changes),
        "participants": [f"{each.role}: {each.name}" for each in plan.participants],
        "warnings": [*map(sentence, plan.warnings), *wording.remarks(predictions)],
        "problems": forecast.all_problems,
    }


def run_view(record: Record) -> dict[str, Any]:
    issued = record.of_kind(entries.Issue)
    points = [
        {
            "index": index,
            "label": typeset(result.label),
            "state": result.verdict or "done",
            "undecided": record.whole(result).conclusive is False,
            "summary": typeset(figures.result_summary(result)),
        }
        for index, result in record.results.items()
    ]
    unprintable = fonts.unprintable(
        " ".join([*vars(record.job).values(), *wording.deviations(record)])
    )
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
        "incomplete": wording.incomplete(record),
        "notes": [*wording.deviations(record), *wording.remarks(record.points), *lacking],
        "job": vars(record.job),
        "number": record.issue.number if record.issue else None,
        "was_issued": bool(issued),
        "can_resume": record.status != "complete" and not record.start.imported,
        "procedure": record.name,
        "is_as_left": bool(record.as_found),
        "formats": list(FORMATS),
        "points": points,
    }


def point_view(record: Record, index: int) -> dict[str, Any]:
    point = record.whole(record.results[index])
    described = point_content(point, record.definitions.procedure.relative)
    also = [typeset(figures.statement(result)) for result in point.also]
    return described | {"also": also, "warnings": point.warnings}

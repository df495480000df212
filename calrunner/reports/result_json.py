"""The result JSON of a run."""

from dataclasses import asdict
from typing import Any

from calrunner.records.record import RunRecord


def result_json(record: RunRecord) -> dict[str, Any]:
    not_covered, end = list(map(asdict, record.plan.not_covered)), record.end
    standing = record.still_failed
    return {
        "run": record.run,
        "folder": str(record.folder),
        "simulated": record.simulated,
        "status": record.status,
        "verdict": record.verdict,
        "mark": "SIMULATED" if record.simulated else None,
        "procedure": record.name,
        "software": record.releases,
        "began": record.began.isoformat(timespec="milliseconds"),
        "imported": bool(record.start.imported),
        "job": vars(record.job),
        "certificate_number": record.issue.number if record.issue else None,
        "replaced_by": record.replaced_by,
        "hash": record.hash,
        "cause": end.cause if end else None,
        "standby_unconfirmed": end.unconfirmed if end else [],
        "harm": record.harm,
        "points": [point.as_json() for point in record.points],
        "unfinished": [step.full_label for step in record.unfinished],
        "left_out": not_covered,
        "not_covered": not_covered,
        "checks": [
            {"id": check.id, "text": check.text, "passed": passed}
            for check, passed in record.checks
        ],
        "not_asked_for": list(record.plan.not_asked_for),
        "still_failed": [failure.label for failure in standing if not failure.is_check],
        "still_failed_checks": [failure.label for failure in standing if failure.is_check],
        "deviations": [
            {"condition": entry.condition, "reason": entry.reason} for entry in record.deviations
        ],
        "corrected": [change for revision in record.revisions for change in revision.changes],
        "as_found": result_json(record.as_found) if record.as_found else None,
    }

"""Whose unit it is, and who calibrated it."""

from dataclasses import asdict, dataclass, replace
from datetime import date

from calrunner.errors import InputError
from calrunner.parsing.dates import parse_date

LABELS = {
    "customer": "Customer",
    "contact": "Customer's address",
    "unit": "Unit",
    "serial": "Serial number",
    "operator": "Operator",
    "number": "Job number",
    "received": "Date received",
    "condition": "Condition on receipt",
    "adjusted": "What was adjusted",
    "due": "Next calibration due",
}
REQUIRED = ("customer", "contact", "unit", "serial", "operator")


@dataclass(frozen=True)
class Job:
    """The details of a job, as free text but for `due`, which is an ISO date."""

    customer: str = ""
    contact: str = ""
    unit: str = ""
    serial: str = ""
    operator: str = ""
    number: str = ""
    received: str = ""
    condition: str = ""
    adjusted: str = ""
    due: str = ""

    def _stated(self) -> dict[str, str]:
        return {key: value.strip() for key, value in asdict(self).items() if value.strip()}


def overlaid(job: Job, changes: Job) -> Job:
    return replace(job, **changes._stated())


def missing(job: Job) -> list[str]:
    return [key for key in REQUIRED if key not in job._stated()]


def is_same_serial(one: str, other: str) -> bool:
    return one.casefold() == other.casefold()


def is_due_by(job: Job, calibrated: date) -> bool:
    """A date that was given before a long repair or pause may have passed."""
    return bool(job.due) and date.fromisoformat(job.due) <= calibrated


def with_checked_due(job: Job, calibrated: date) -> Job:
    if not job.due.strip():
        return job
    try:
        due = parse_date(job.due)
    except ValueError as error:
        raise InputError(f"--due: {error}") from None
    if due <= calibrated:
        raise InputError(f"--due: {due} is not after the calibration, on {calibrated}")
    return replace(job, due=str(due))

"""Whose unit it is, and who calibrated it."""

from dataclasses import asdict, dataclass, replace

LABELS = {
    "customer": "Customer",
    "contact": "Customer's address",
    "unit": "Unit",
    "serial": "Serial number",
    "operator": "Operator",
    "number": "Job number",
    "received": "Date received",
    "condition": "Condition on receipt",
}
REQUIRED = ("customer", "contact", "unit", "serial", "operator")


@dataclass(frozen=True)
class Job:
    """The details of a job, all as free text."""

    customer: str = ""
    contact: str = ""
    unit: str = ""
    serial: str = ""
    operator: str = ""
    number: str = ""
    received: str = ""
    condition: str = ""

    def _stated(self) -> dict[str, str]:
        return {key: value.strip() for key, value in asdict(self).items() if value.strip()}


def overlaid(job: Job, changes: Job) -> Job:
    return replace(job, **changes._stated())


def missing(job: Job) -> list[str]:
    return [key for key in REQUIRED if key not in job._stated()]

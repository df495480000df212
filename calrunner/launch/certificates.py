"""Issue a certificate and keep its PDF."""

from pathlib import Path

from calrunner.clock import SystemClock
from calrunner.records.issuing import issue
from calrunner.records.job import Job
from calrunner.records.record import Evaluation
from calrunner.records.verification import open_run
from calrunner.reports.formats import save_certificate
from calrunner.reports.pdf import certificate_pdf


def issue_certificate(
    folder: Path, by: str, changes: Job, amend: str, partial: bool, annex: bool | None = None
) -> tuple[Evaluation, Path]:
    certificate_pdf(open_run(folder), annex=False)  # a broken template must not use up a number
    record = issue(folder, by, SystemClock().now(), changes, amend, partial)
    return record, save_certificate(record, annex)

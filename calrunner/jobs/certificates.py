"""Issue a certificate, and keep a run's current one in its folder."""

import warnings
from functools import partial
from pathlib import Path

from calrunner.certifying import issuing
from calrunner.clock import SystemClock
from calrunner.errors import CalrunnerError, InputWarning
from calrunner.records.files import CERTIFICATE, JOURNAL, replace_file
from calrunner.records.job import Job
from calrunner.records.opening import open_run
from calrunner.records.record import RunRecord
from calrunner.reports.pdf import certificate_pdf


def issue_certificate(
    folder: Path, by: str, changes: Job, amend: str, incomplete: bool, annex: bool | None = None
) -> tuple[RunRecord, Path]:
    certificate_pdf(open_run(folder), annex=False)  # a broken template must not use up a number
    typeset = partial(certificate_pdf, annex=annex)
    record = issuing.issue(folder, by, SystemClock().now(), changes, typeset, amend, incomplete)
    return record, save_certificate(record, annex)


def save_certificate(record: RunRecord, annex: bool | None = None) -> Path:
    """The draft, or a copy of the certificate in force. Returns the file to hand out."""
    current = record.folder / CERTIFICATE
    if not (record.folder / JOURNAL).is_file():
        raise CalrunnerError(f"{record.folder}: the record has gone since the run ended")
    if not record.issue:
        replace_file(current, certificate_pdf(record, annex))
        return current
    number = record.issue.number
    if (content := issuing.read_issued(record.folder, number)) is None:
        raise CalrunnerError(f"the issue of {number} was cut short: run 'calrunner issue' again")
    try:
        replace_file(current, content)
    except CalrunnerError as error:  # as when a viewer has it open
        stale = f"{error}\nIt still shows an earlier state, and is not certificate {number}."
        warnings.warn(stale, InputWarning, stacklevel=1)
    return issuing.issued_pdf(record.folder, number)

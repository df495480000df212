"""Turn a draft into a numbered certificate, and a later change into an amendment.

The steps are: claim a number, write the journal's entry, keep the PDF, seal it. Each is all or
nothing, and the next `issue` takes up from wherever one was cut short.
"""

import warnings
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from calrunner import __version__
from calrunner.certifying.corrections import review
from calrunner.certifying.job_details import disagreements
from calrunner.certifying.job_failures import at_issue, failed_since, later_runs
from calrunner.certifying.job_runs import AsLeftRuns, beside
from calrunner.certifying.verification import check_journal
from calrunner.errors import CalrunnerError, InputError, InputWarning
from calrunner.notation import some
from calrunner.records.entries import CorrectionEntry, IssueEntry, JobChangeEntry
from calrunner.records.files import ISSUED, REGISTER, create_file, digest
from calrunner.records.job import LABELS, Job, is_due_by, missing, overlaid, with_checked_due
from calrunner.records.journal import Journal
from calrunner.records.record import RunRecord
from calrunner.records.register import (
    Seal,
    claim_number,
    read_seal,
    save_seal,
    seal_files,
    seals_in,
)
from calrunner.records.rescue import NOTE
from calrunner.records.stored import figures

Typesetter = Callable[[RunRecord], bytes]


def issue(
    folder: Path,
    by: str,
    now: datetime,
    changes: Job,
    typeset: Typesetter,
    amend: str = "",
    partial: bool = False,
) -> RunRecord:
    """`amend` is the reason for replacing a certificate; `partial` allows missing points."""
    by, amend = by.strip(), amend.strip()
    if (folder.parent / NOTE).exists():
        raise InputError(f"{folder}: move this rescued run back to the records folder first")
    if problems := check_journal(folder)[0].problems:
        raise InputError("\n".join([*problems, "A record that fails 'verify' cannot be issued."]))
    with Journal(folder) as journal:
        record = RunRecord(folder, journal.entries)
        old = record.job
        job = overlaid(record.job, with_checked_due(changes, record.last_day))
        earlier = record.of_kind(IssueEntry)
        was_cut_short = finish_issues(record, typeset)
        if was_cut_short and record.issue and job == old and amend in ("", record.issue.reason):
            return record
        others = beside(record)
        if obstacles := _obstacles(record, job, by, amend, partial) + _outdated(record, others):
            raise InputError(f"{record.run} cannot be issued: " + "; ".join(obstacles))
        correction = _correction(record)
        for later in later_runs(record):
            _warn(f"the unit may have changed since this run: see the as-left run {later.run}")
        for disagreement in disagreements(record, job, others):
            _warn(disagreement)
        # A simulated run's clock may stand ahead of the real one.
        time = max(now, record.ended).isoformat(timespec="milliseconds")
        number = _number_for(record, time[:4])
        if new := {key: value for key, value in vars(job).items() if value != vars(old)[key]}:
            journal.write(
                JobChangeEntry(old={key: vars(old)[key] for key in new}, new=new), time, by
            )
        if correction:
            journal.write(correction, time, by)
        if of_others := at_issue(others, RunRecord(folder, journal.entries)):
            journal.write(of_others, time, by)
            for failure in of_others.failures:
                _warn(f"the certificate now says that {failure.label} {failure.account}")
            for failure in of_others.cleared:
                _warn(f"{failure.label} no longer stands as failed: another run measured it again")
        results = list(map(figures, RunRecord(folder, journal.entries).results.values()))
        amends = earlier[-1].number if earlier else None
        journal.write(
            IssueEntry(
                number=number, amends=amends, reason=amend, results=results, calrunner=__version__
            ),
            time,
            by,
        )
        record = RunRecord(folder, journal.entries)
        try:
            finish_issues(record, typeset)
        except CalrunnerError as error:
            advice = f"{number} is not finished: mend that, and run 'calrunner issue' again."
            raise CalrunnerError(f"{error}\n{advice}") from None
        return record


def _correction(record: RunRecord) -> CorrectionEntry | None:
    """No new certificate repeats a mistake that has been mended since the run."""
    own = review(record)
    before = review(record.as_found) if record.as_found else None
    if refusals := own.refusals + (before.refusals if before else []):
        raise InputError("\n".join([f"{record.run} cannot be issued:", *refusals]))
    own_revision = own.revision if own.changes else None
    as_found = before.revision if before and before.changes else None
    if not own_revision and not as_found:
        return None
    return CorrectionEntry(calrunner=__version__, own=own_revision, as_found=as_found)


def finish_issues(record: RunRecord, typeset: Typesetter) -> bool:
    """Give each issue its PDF and its seals. True if any lacked one."""
    was_unfinished = False
    for entry in record.of_kind(IssueEntry):
        number, pdf = entry.number, issued_pdf(record.folder, entry.number)
        on_file = map(read_seal, seal_files(record.folder, number))
        seals = [seal for seal in on_file if seal and seal.hash == entry.hash]
        # Once its hash is sealed, a PDF is never made again: it would not be the same file.
        if not pdf.exists() and not any(seal.pdf_sha256 for seal in seals):
            create_file(pdf, typeset(RunRecord(record.folder, record.entries[: entry.n])))
        elif len(seals) == 2:
            continue
        was_unfinished = True
        facts = number, record.run, entry.n, entry.hash
        save_seal(record.folder, seals[0] if seals else Seal(*facts, digest(pdf.read_bytes())))
    return was_unfinished


def issued_pdf(folder: Path, number: str) -> Path:
    return folder / ISSUED / f"{number}.pdf"


def read_issued(folder: Path, number: str) -> bytes | None:
    """The very file that was issued. None if its issue was cut short before it was made."""
    pdf, seals = issued_pdf(folder, number), map(read_seal, seal_files(folder, number))
    sealed = next((seal.pdf_sha256 for seal in seals if seal and seal.pdf_sha256), None)
    content = pdf.read_bytes() if pdf.is_file() else None
    if sealed and sealed != digest(content or b""):
        raise CalrunnerError(
            f"{pdf}: this issued certificate is missing or has been changed. "
            "Restore it from a backup, or replace it with 'calrunner issue --amend'"
        )
    return content


def _obstacles(record: RunRecord, job: Job, by: str, amend: str, partial: bool) -> list[str]:
    lab, earlier = record.definitions.equipment.bench.lab, record.of_kind(IssueEntry)
    obstacles = [f"{LABELS[key].lower()} is missing (--{key})" for key in missing(job)]
    if not by:
        obstacles.append("it needs the name of whoever authorises it (--by)")
    if is_due_by(job, record.last_day):
        obstacles.append(f"its due date, {job.due}, is not after the calibration (--due)")
    if not lab.address:
        obstacles.append("the bench file gave no address for the lab")
    has_only_checks = not record.assignments and record.checks
    if not record.results and not has_only_checks:
        obstacles.append("no point was finished")
    elif record.status != "complete" and not partial:
        obstacles.append(
            f"the run is not complete ({record.status}): resume it, or give --partial "
            "for a certificate that says so"
        )
    if earlier and not amend:
        obstacles.append(f"it has been issued as {earlier[-1].number}: give --amend REASON")
    if amend and not earlier:
        obstacles.append("there is no certificate to amend")
    return obstacles


def _outdated(record: RunRecord, others: AsLeftRuns) -> list[str]:
    """A certificate's details may always be amended: it says how the unit was on its own day."""
    if not (failures := failed_since(others, record)):
        return []
    steps = [f"{failure.label}, in the run {failure.other_run}" for failure in failures]
    problem = f"does not show a failure that may have come after it ({some(steps, '; ')})"
    if not record.has_work_since_issue:
        _warn(f"this run {problem}")
        return []
    return [f"it {problem}: make a new as-left run, and issue that"]


def _warn(text: str) -> None:
    warnings.warn(text, InputWarning, stacklevel=1)


def _number_for(record: RunRecord, year: str) -> str:
    """The one that an issue claimed before it was cut short, else a new one."""
    lab, records = record.definitions.equipment.bench.lab, record.folder.parent
    prefix = f"{'SIM-' if record.simulated else ''}{lab.certificate_prefix}{year}-"
    last = max((entry.number for entry in record.of_kind(IssueEntry)), default="")
    for seal in seals_in(records / REGISTER, record.run):
        if not seal.hash and seal.number.startswith(prefix) and seal.number > last:
            return seal.number
    return claim_number(records, record.run, prefix)

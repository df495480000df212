"""The customer, serial number and due date of a job, which any of its runs may have changed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import NamedTuple

from calrunner.certifying.job_runs import AsLeftRuns, as_left_runs, open_as_found
from calrunner.certifying.run_order import START
from calrunner.records import formats
from calrunner.records.entries import JobChangeEntry, OtherRunsEntry
from calrunner.records.job import Job, is_due_by, is_same_serial, overlaid
from calrunner.records.record import RunRecord


class _Given(NamedTuple):
    """Details that were typed, at a `line` of a journal."""

    line: int
    at: datetime
    details: Job


def latest_details(as_found: RunRecord, as_left: Sequence[RunRecord]) -> Job:
    """The last that was given of each. What was adjusted is not taken from as-left runs."""
    # A run of this release took over all that it had read of the others.
    informed = [run for run in as_left if not formats.may_overclaim(run.start)]
    newest = max(informed, key=lambda run: (len(_lines_read(run)), run.start.at), default=as_found)
    known = _lines_read(newest) | {newest.run: START}
    since = [
        given
        for run in (as_found, *as_left)
        for given in _given_in(run)
        if given.line > known.get(run.run, 0)
    ]
    job = newest.start.job
    for given in sorted(since, key=lambda given: given.at):
        job = overlaid(job, given.details)
    return replace(job, adjusted=as_found.job.adjusted)


def without_lapsed_due(job: Job, calibrated: date) -> Job:
    return replace(job, due="") if is_due_by(job, calibrated) else job


def disagreements(run: RunRecord, issued: Job, others: AsLeftRuns) -> Iterator[str]:
    """Where the details that `run` is issued with are not those of its job."""
    if run.as_found:
        as_found, as_left = open_as_found(run) or run.as_found, [*others.runs, run]
    else:
        as_found, as_left = run, as_left_runs(run.run, run.folder.parent).runs
    latest = without_lapsed_due(latest_details(as_found, as_left), run.last_day)
    if issued.due == run.job.due and latest.due not in ("", issued.due):
        yield _outdated("due date", latest.due, issued.due or "none", "--due")
    if issued.serial == run.job.serial and not is_same_serial(latest.serial, issued.serial):
        yield _outdated("serial number", latest.serial, issued.serial, "--serial")
        return
    for other in (as_found, *as_left):
        serial = other.job.serial
        if other is not run and serial and not is_same_serial(serial, issued.serial):
            yield (
                f"the run {other.run} of this job has the serial number {serial}, so 'history' "
                f"and 'due' take it for another unit: issue that run with --serial {issued.serial}"
            )


def _outdated(detail: str, latest: str, issued: str, flag: str) -> str:
    return (
        f"another run of this job has given the {detail} {latest}, and this certificate has "
        f"{issued}: to change it, issue it with --amend and {flag}"
    )


def _given_in(run: RunRecord) -> Iterator[_Given]:
    if run.as_found:
        taken_over = vars(run.as_found.job)
        own = {key: text for key, text in vars(run.start.job).items() if text != taken_over[key]}
        yield _Given(START, run.start.at, Job(**own))
    for change in run.of_kind(JobChangeEntry):
        yield _Given(change.n, change.at, Job(**change.new))


def _lines_read(run: RunRecord) -> dict[str, int]:
    """Of each other run of its job, when it started."""
    lines = {run.as_found.run: len(run.as_found.entries)} if run.as_found else {}
    at_start = (entry for entry in run.of_kind(OtherRunsEntry) if entry.n == START + 1)
    return lines | next((entry.lengths for entry in at_start), {})

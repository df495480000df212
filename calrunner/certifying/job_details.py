"""The customer, serial number and due date of a job, which any of its runs may have changed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, datetime

from calrunner.certifying.job_runs import AsLeftRuns, as_left_runs, open_as_found
from calrunner.records.entries import JobChangeEntry, OtherRunsEntry
from calrunner.records.job import Job, is_due_by, overlaid
from calrunner.records.record import RunRecord

_BETWEEN = "; "  # two adjustments


def latest_details(as_found: RunRecord, as_left: Sequence[RunRecord]) -> Job:
    """The last that was given of each, with every adjustment so far."""
    runs = [as_found, *sorted(as_left, key=_recorded_order)]
    job = Job()
    for run in runs:
        job = overlaid(job, run.start.job)
    # The newest run took over each change that it knew of, and may have replaced it.
    known = _lines_read_at_start(runs[-1])
    changes = [
        change
        for run in runs
        for change in run.of_kind(JobChangeEntry)
        if change.n > known.get(run.run, 0)
    ]
    for change in sorted(changes, key=lambda change: change.at):
        job = overlaid(job, Job(**change.new))
    return overlaid(job, Job(adjusted=adjustments(*(run.job.adjusted for run in runs[1:]))))


def adjustments(*texts: str) -> str:
    """Each once, in order. One certificate stands for all the adjustments of its job."""
    parts = [part for text in texts for part in text.split(_BETWEEN) if part]
    return _BETWEEN.join(dict.fromkeys(parts))


def without_lapsed_due(job: Job, calibrated: date) -> Job:
    return replace(job, due="") if is_due_by(job, calibrated) else job


def disagreements(run: RunRecord, issued: Job, others: AsLeftRuns) -> Iterator[str]:
    """Where the details that `run` is issued with are not those of its job."""
    if run.as_found:
        as_found, as_left = open_as_found(run) or run.as_found, [*others.runs, run]
    else:
        as_found, as_left = run, as_left_runs(run.run, run.folder.parent).runs
    for other in (as_found, *as_left):
        if other is not run and other.job.serial not in ("", issued.serial):
            yield (
                f"the run {other.run} of this job has the serial number {other.job.serial}: "
                "'history' and 'due' take it for another unit until it is issued with --serial"
            )
    latest = without_lapsed_due(latest_details(as_found, as_left), run.last_day)
    if issued.due == run.job.due and latest.due not in ("", issued.due):
        yield (
            f"another run of this job has given the due date {latest.due}, and this certificate "
            f"has {issued.due or 'none'}: to change it, issue it with --amend and --due"
        )


def _recorded_order(run: RunRecord) -> tuple[int, datetime]:
    """A later run knows of more runs. Those of an earlier release know of none."""
    return len(_lines_read_at_start(run)), run.start.at


def _lines_read_at_start(run: RunRecord) -> dict[str, int]:
    lines = {run.as_found.run: len(run.as_found.entries)} if run.as_found else {}
    for entry in run.entries[1:2]:
        if isinstance(entry, OtherRunsEntry):
            lines |= entry.lengths
    return lines

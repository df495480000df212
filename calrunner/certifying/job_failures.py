"""What one as-left run must show of the failures in the others of its job.

A failure is cleared by a run that knew of it, and then measured that step in the same way.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from calrunner.certifying.job_runs import AsLeftRuns, as_left_runs, beside, open_as_found
from calrunner.certifying.run_order import START, day_of, known_from, line_that_read, may_be_later
from calrunner.planned.step_names import names_in
from calrunner.planning.as_left import ComparedRun, RunComparison
from calrunner.records.entries import OtherRunsEntry
from calrunner.records.failure import Failure, StepInRun
from calrunner.records.record import RunRecord
from calrunner.records.standing import last_measured, standing_of_others, taken_back


@dataclass(frozen=True)
class FailureInRun:
    """`line` is the number of its entry in the journal of `origin`."""

    failure: Failure
    origin: RunRecord
    line: int

    @property
    def day(self) -> date:
        return day_of(self.origin, self.line)

    @property
    def of_origin(self) -> Failure:
        """As another run records it. The day of an undated import is not that of its readings."""
        is_undated = self.origin.start.imported and not self.origin.measured
        day = None if is_undated else self.day.isoformat()
        return replace(self.failure, other_run=self.origin.run, day=day)

    def is_tested_alike(self, other: ComparedRun) -> bool:
        comparison = RunComparison(ComparedRun(self.origin.definitions, self.origin.plan), other)
        return not any(comparison.obstacles(failed={self.failure.id}))

    def carried_to(self, other: ComparedRun) -> Failure:
        plans = [shown.run.plan for shown in self.origin.runs]
        return replace(
            self.of_origin,
            label=names_in(*plans, other.plan)[self.failure.id],
            is_repeated_otherwise=not self.is_tested_alike(other),
        )


def uncleared(runs: Sequence[RunRecord], until: date = date.max) -> list[FailureInRun]:
    """The failures that stood at the end of that day."""
    failures = [failed for run in runs for failed in failures_in(run) if failed.day <= until]
    return [failed for failed in failures if not any(_clears(run, failed, until) for run in runs)]


def at_start(others: AsLeftRuns, new: ComparedRun, measured: date | None) -> OtherRunsEntry | None:
    """What a new run records of the others. None if there are none."""
    return _entry(others, [], new, measured or date.max)


def at_resume(others: AsLeftRuns, run: RunRecord) -> OtherRunsEntry | None:
    if not (entry := _entry(others, [run], _compared(run), date.max)):
        return None
    readable = {other.run for other in others.runs}
    standing = {failure.step_in_run for failure in entry.failures}
    cleared = [
        failure
        for failure in standing_of_others(run)
        if failure.other_run in readable and failure.step_in_run not in standing
    ]
    return entry.model_copy(update={"cleared": cleared})


def at_issue(others: AsLeftRuns, run: RunRecord) -> OtherRunsEntry | None:
    """None unless what the run has recorded of the others would make its certificate wrong."""
    surely_before = [other for other in others.runs if known_from(other, START, run)]
    entry = OtherRunsEntry(
        lengths={},  # or this run would seem to have known of newer failures
        failures=unshown_failures(others, run),
        cleared=_cleared_by_older_readings(others, run),
        adjusted=_adjustments(surely_before),
        unread=[*others.unread],
        is_correction=True,
    )
    known = run.earlier_adjustments
    has_new_adjustments = any(known.get(name) != text for name, text in entry.adjusted.items())
    has_other_unread = set(entry.unread) != set(run.unread_runs)
    is_needed = entry.failures or entry.cleared or has_new_adjustments or has_other_unread
    return entry if is_needed else None


def _before(others: AsLeftRuns, run: RunRecord) -> list[RunRecord]:
    return [other for other in others.runs if not may_be_later(other, START, run)]


def _until(run: RunRecord) -> date:
    """Only imported readings can be older than what their run has read of the others."""
    return run.began.date() if run.measured else date.max


def _adjustments(runs: Iterable[RunRecord]) -> dict[str, str]:
    in_order = sorted(runs, key=lambda run: (run.began.date(), run.start.at))
    return {run.run: run.job.adjusted for run in in_order if run.job.adjusted}


def unshown_failures(others: AsLeftRuns, run: RunRecord) -> list[Failure]:
    """Failures that stood when this run was made, and that it does not show."""
    unshown = []
    for failed in uncleared([*_before(others, run), run], _until(run)):
        if failed.failure.id in run.failed_ids or may_be_later(failed.origin, failed.line, run):
            continue
        if _was_cleared_by_lost_run(failed, others, run):
            continue
        unshown.append(
            replace(
                failed.carried_to(_compared(run)), has_result_here=failed.failure.id in run.done
            )
        )
    return unshown


def _was_cleared_by_lost_run(failed: FailureInRun, others: AsLeftRuns, run: RunRecord) -> bool:
    """The run had read that failure, and the lost run too, and found that it did not stand."""
    line = line_that_read(failed.origin, failed.line, run)
    entries = [entry for entry in run.of_kind(OtherRunsEntry) if entry.n == line]
    had_read = {name for entry in entries for name in entry.lengths if name not in entry.unread}
    return not had_read.isdisjoint(others.unread)


def _cleared_by_older_readings(others: AsLeftRuns, run: RunRecord) -> list[Failure]:
    """Readings of an earlier day may have been imported after this run."""
    day = run.began.date()
    older = [other for other in others.runs if other.measured and other.began.date() < day]
    cleared = {
        failed.of_origin.step_in_run
        for origin in others.runs
        for failed in failures_in(origin)
        if any(_clears(other, failed) for other in older)
    }
    failed_again = {failed.failure.id for failed in uncleared(_before(others, run), day)}
    as_found = {failure.id for failure in run.still_failed if failure.is_as_found}
    return [
        failure
        for failure in standing_of_others(run)
        if failure.step_in_run in cleared and failure.id not in failed_again | as_found
    ]


def failed_since(others: AsLeftRuns, run: RunRecord) -> list[Failure]:
    """Failures of other runs that may be newer than this run, and that it does not show."""
    since = _failed_as_found_since(run)
    for other in others.runs:
        since += [failed for failed in failures_in(other) if _outdates(failed, run)]
    failures = [failed.of_origin for failed in since]
    known = {failure.step_in_run for failure in run.failures_of_others}
    for failure in of_unread(others.unread, [*others.runs, run]):
        if failure.step_in_run not in known:
            failures.append(failure)
    shown = run.failed_ids - {failure.id for failure in _cleared_by_older_readings(others, run)}
    return [failure for failure in failures if failure.id not in shown]


def _outdates(failed: FailureInRun, run: RunRecord) -> bool:
    """Whether it may be later than the run's own result for that step, or else than the run."""
    if failed.failure.id in run.done:
        return not _repeats(run, failed)
    return known_from(failed.origin, failed.line, run) is None


def _failed_as_found_since(run: RunRecord) -> list[FailureInRun]:
    """The as-found run may have been resumed after this one took its copy."""
    copy, as_found = run.as_found, open_as_found(run)
    if not copy or not as_found:
        return []
    return [failed for failed in failures_in(as_found) if failed.line > len(copy.entries)]


def later_runs(run: RunRecord) -> list[RunRecord]:
    """The as-left runs that followed this run of their job, be it as found or as left."""
    if not run.start.as_found:
        return as_left_runs(run.run, run.folder.parent).runs
    return [other for other in beside(run).runs if may_be_later(other, START, run)]


def _entry(
    others: AsLeftRuns, resumed: Sequence[RunRecord], compared: ComparedRun, until: date
) -> OtherRunsEntry | None:
    if not others.runs and not others.unread:
        return None
    runs = [*others.runs, *resumed]
    standing = [failed for failed in uncleared(runs, until) if failed.origin in others.runs]
    failures = [failed.carried_to(compared) for failed in standing]
    return OtherRunsEntry(
        lengths={other.run: len(other.entries) for other in others.runs} | others.unread,
        failures=[*of_unread(others.unread, runs), *failures],
        unread=[*others.unread],
        adjusted=_adjustments(run for run in others.runs if run.began.date() <= until),
    )


def of_unread(unread: Collection[str], runs: Sequence[RunRecord]) -> list[Failure]:
    """What the other runs had recorded of those, and none of them has cleared."""
    standing: dict[StepInRun, Failure] = {}
    cleared = set()
    for run in runs:
        standing_ids = {failure.id for failure in run.still_failed}
        for failure in run.failures_of_others:
            key = failure.step_in_run
            if failure.other_run in unread:
                standing[key] = failure
            if failure.id not in standing_ids:
                cleared.add(key)
    return [failure for key, failure in standing.items() if key not in cleared]


def failures_in(run: RunRecord) -> Iterator[FailureInRun]:
    for failure in (*run.failures, *taken_back(run)):
        yield FailureInRun(failure, run, last_measured(run, failure.id))


def _clears(run: RunRecord, failed: FailureInRun, until: date = date.max) -> bool:
    if run is failed.origin or not _repeats(run, failed):
        return False
    day = day_of(run, last_measured(run, failed.failure.id))
    return day <= until and failed.is_tested_alike(_compared(run))


def _repeats(run: RunRecord, failed: FailureInRun) -> bool:
    known = known_from(failed.origin, failed.line, run)
    id = failed.failure.id
    return known is not None and id in run.done and last_measured(run, id) > known


def _compared(run: RunRecord) -> ComparedRun:
    return ComparedRun(run.definitions, run.plan)

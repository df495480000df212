"""What one as-left run must show of the failures in the others of its job.

A failure is cleared by a run that knew of it, and then measured that step in the same way. Clocks
cannot be trusted to put runs in order, so each run records how far it had read the others.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from calrunner.certifying.job_runs import AsLeftRuns, open_corrected
from calrunner.planned.step_names import names_in
from calrunner.planning.as_left import ComparedRun, RunComparison
from calrunner.records import formats
from calrunner.records.entries import OtherRunsEntry
from calrunner.records.failure import Failure
from calrunner.records.files import JOURNAL
from calrunner.records.record import RunRecord
from calrunner.records.standing import last_measured, taken_back


@dataclass(frozen=True)
class FailureInRun:
    """`line` is the number of its entry in the journal of `origin`."""

    failure: Failure
    origin: RunRecord
    line: int

    def is_tested_alike(self, other: ComparedRun) -> bool:
        comparison = RunComparison(ComparedRun(self.origin.definitions, self.origin.plan), other)
        return not any(comparison.obstacles(failed={self.failure.id}))

    def carried_to(self, other: ComparedRun) -> Failure:
        return replace(
            self.failure,
            label=names_in(self.origin.plan, other.plan)[self.failure.id],
            other_run=self.origin.run,
            is_repeated_otherwise=not self.is_tested_alike(other),
        )


def uncleared(runs: Sequence[RunRecord]) -> list[FailureInRun]:
    failures = [failed for run in runs for failed in _failures_in(run)]
    return [failed for failed in failures if not any(_clears(run, failed) for run in runs)]


def at_start(others: AsLeftRuns, new: ComparedRun) -> OtherRunsEntry | None:
    """What a new run records of the others. None if there are none."""
    return _entry(others, others.runs, new)


def at_resume(others: AsLeftRuns, run: RunRecord) -> OtherRunsEntry | None:
    return _entry(others, [*others.runs, run], _compared(run))


def at_issue(others: AsLeftRuns, run: RunRecord) -> OtherRunsEntry | None:
    """None unless its certificate would leave something out, as an earlier release's did."""
    failures = left_out(others, run)
    if not failures and set(others.unread) <= set(run.unread_runs):
        return None
    return OtherRunsEntry(lengths={}, failures=failures, unread=others.unread)


def left_out(others: AsLeftRuns, run: RunRecord) -> list[Failure]:
    """Failures that stood when this run was made, and that it does not show."""
    earlier = [other for other in others.runs if not _is_later(other, 1, run)]
    return [
        failed.carried_to(_compared(run))
        for failed in uncleared([*earlier, run])
        if failed.failure.id not in run.failed_ids
        and not _is_later(failed.origin, failed.line, run)
    ]


def failed_since(others: AsLeftRuns, run: RunRecord) -> list[FailureInRun]:
    """Failures that came after this run, or after its own result for that step."""
    since = []
    for failed in (failed for other in others.runs for failed in _failures_in(other)):
        is_known = _known_from(failed.origin, failed.line, run) is not None
        if not is_known or (failed.failure.id in run.done and not _repeats(run, failed)):
            since.append(failed)
    since += _failed_as_found_since(run)
    return [failed for failed in since if failed.failure.id not in run.failed_ids]


def _failed_as_found_since(run: RunRecord) -> list[FailureInRun]:
    """The as-found run may have been resumed after this one took its copy."""
    copy = run.as_found
    if not copy or not (run.folder.parent / copy.run / JOURNAL).is_file():
        return []
    as_found = open_corrected(run.folder.parent / copy.run)
    failures = _failures_in(as_found) if as_found else ()
    return [failed for failed in failures if failed.line > len(copy.entries)]


def later_runs(others: AsLeftRuns, run: RunRecord) -> list[RunRecord]:
    return [other for other in others.runs if _is_later(other, 1, run)]


def _entry(
    others: AsLeftRuns, runs: Sequence[RunRecord], compared: ComparedRun
) -> OtherRunsEntry | None:
    if not others.runs and not others.unread:
        return None
    standing = [failed for failed in uncleared(runs) if failed.origin in others.runs]
    failures = [failed.carried_to(compared) for failed in standing]
    return OtherRunsEntry(
        lengths={other.run: len(other.entries) for other in others.runs},
        failures=[*_of_unread(others.unread, runs), *failures],
        unread=others.unread,
    )


def _of_unread(unread: Sequence[str], runs: Sequence[RunRecord]) -> list[Failure]:
    """What the other runs had recorded of those, and none of them has cleared."""
    standing: dict[tuple[str, str], Failure] = {}
    cleared = set()
    for run in runs:
        for failure in run.failures_of_others:
            key = failure.id, failure.other_run
            if failure.other_run in unread:
                standing[key] = failure
            if all(failure.id != other.id for other in run.still_failed):
                cleared.add(key)
    return [failure for key, failure in standing.items() if key not in cleared]


def _failures_in(run: RunRecord) -> Iterator[FailureInRun]:
    for failure in (*run.failures, *taken_back(run)):
        yield FailureInRun(failure, run, last_measured(run, failure.id))


def _clears(run: RunRecord, failed: FailureInRun) -> bool:
    is_other = run is not failed.origin
    return is_other and _repeats(run, failed) and failed.is_tested_alike(_compared(run))


def _repeats(run: RunRecord, failed: FailureInRun) -> bool:
    known = _known_from(failed.origin, failed.line, run)
    id = failed.failure.id
    return known is not None and id in run.done and last_measured(run, id) > known


def _known_from(other: RunRecord, line: int, run: RunRecord) -> int | None:
    """The line of `run` after which its results are later than that `line` of `other`."""
    if other.measured and other.began.date() < run.began.date():  # old readings, imported late
        return 1
    is_earlier = other.began <= run.began and other.entries[line - 1].at < run.start.at
    if is_earlier and formats.may_overclaim(run.start):  # it recorded nothing, so clocks must do
        return 1
    entries = run.of_kind(OtherRunsEntry)
    return next((entry.n for entry in entries if entry.lengths.get(other.run, 0) >= line), None)


def _is_later(other: RunRecord, line: int, run: RunRecord) -> bool:
    """An earlier release began each simulated run of a job at one moment, in no known order."""
    is_tie = formats.may_overclaim(run.start) and other.start.at == run.start.at
    return _known_from(other, line, run) is None and not is_tie


def _compared(run: RunRecord) -> ComparedRun:
    return ComparedRun(run.definitions, run.plan)

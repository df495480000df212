"""Which failures stand. Only to measure that very step again clears one."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from calrunner.records import formats
from calrunner.records.entries import CheckEntry, OtherRunsEntry, ResultEntry
from calrunner.records.failure import Failure, StepInRun
from calrunner.uncertainty.decision import Verdict

if TYPE_CHECKING:
    from calrunner.records.record import RunRecord


def own_failures(run: "RunRecord") -> list[Failure]:
    """Among its results and answers."""
    checks = [check for check, passed in run.checks if not passed]
    of_checks = [Failure(check.id, check.text, Verdict.FAIL, is_check=True) for check in checks]
    return of_checks + _among(run.results.values(), run)


def taken_back(run: "RunRecord") -> list[Failure]:
    last = {entry.point: entry for entry in run.of_kind(ResultEntry)}
    return _among((entry for place, entry in last.items() if place not in run.results), run)


def last_measured(run: "RunRecord", id: str) -> int:
    """The line of the step's last result or answer, even one that was taken back. Else 0."""
    lines = [e.n for e in run.of_kind(ResultEntry) if run.assignments[e.point].id == id]
    indices = {check.index for check, _ in run.checks if check.id == id}
    answers = [entry for entry in run.of_kind(CheckEntry) if entry.passed is not None]
    lines += [entry.n for entry in answers if entry.index in indices]
    return max(lines, default=0)


def standing_failures(run: "RunRecord") -> list[Failure]:
    """Those that no result of the run shows, and none has cleared."""
    failures = [*standing_of_others(run), *_not_repeated(run)]
    return list({failure.id: failure for failure in failures}.values())


def standing_of_others(run: "RunRecord") -> list[Failure]:
    """The failures of other as-left runs that this run has recorded, and that are not cleared."""
    if not (entries := run.of_kind(OtherRunsEntry)):
        return []  # which spares a search the plan
    done, shown = run.done, {failure.id for failure in run.failures}
    standing: dict[StepInRun, Failure] = {}
    for entry in entries:
        for failure in entry.cleared:
            standing.pop(failure.step_in_run, None)
        for failure in entry.failures:
            has_result = failure.id in done
            is_repeated = has_result and last_measured(run, failure.id) > entry.n
            if failure.id not in shown and (failure.is_repeated_otherwise or not is_repeated):
                standing[failure.step_in_run] = replace(failure, has_result_here=has_result)
    return list(standing.values())


def _not_repeated(run: "RunRecord") -> list[Failure]:
    """What failed as found, or failed here and was taken back."""
    failures = []
    if before := run.as_found:
        failures += [replace(f, is_as_found=True) for f in (*before.failures, *before.still_failed)]
    failures += taken_back(run)
    if not failures:
        return []  # which spares a search the plan
    latest = {failure.id: failure for failure in failures}
    done = run.done & latest.keys()
    for id in _repeated_otherwise(run, done):
        latest[id] = replace(latest[id], is_repeated_otherwise=True)
        done.remove(id)
    return [failure for id, failure in latest.items() if id not in done]


def _among(results: Iterable[ResultEntry], run: "RunRecord") -> list[Failure]:
    failures = []
    for result in results:
        if result.verdict and result.verdict.failed:
            point = run.assignments[result.point]
            is_undecided = run.is_undecided(result)
            failures.append(
                Failure(point.id, point.full_label, result.verdict, is_undecided=is_undecided)
            )
    return failures


def _repeated_otherwise(run: "RunRecord", repeated: set[str]) -> set[str]:
    """Today such a run is refused before it starts."""
    if not repeated or not (before := run.as_found) or not formats.may_overclaim(run.start):
        return set()
    from calrunner.planning.as_left import ComparedRun, RunComparison  # a search needs none of it

    as_found, as_left = (ComparedRun(r.definitions, r.plan) for r in (before, run))
    obstacles = RunComparison(as_found, as_left).obstacles(failed=repeated & before.failed_ids)
    return {obstacle.id for obstacle in obstacles}

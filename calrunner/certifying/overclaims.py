"""What a certificate may say, though its rows or its job's other runs do not."""

from collections import Counter
from collections.abc import Iterator

from calrunner.certifying.job_failures import unshown_failures
from calrunner.certifying.job_runs import beside, corrected
from calrunner.records import formats
from calrunner.records.entries import IdentityEntry
from calrunner.records.failure import Failure
from calrunner.records.record import RunRecord
from calrunner.records.traceability import traceability_of


def overclaims(record: RunRecord) -> Iterator[str]:
    """Its results themselves are not in question."""
    if not formats.may_overclaim(record.start) or (record.issue and record.issue.calrunner):
        # Older readings may have been imported since.
        yield from map(_not_passed, unshown_failures(beside(record), record))
        return
    yield from map(_not_passed, _left_out(record))
    for id in record.with_other_limits:
        label = record.assignments[record.plan.places[id]].full_label
        yield f"{label} had other limits as left than as found"
    for _, run in record.runs:
        yield from _of_rows(run)
    traced = traceability_of(record)
    if traced.without_standard and not traced.with_standard:
        yield "no result rests on a standard, so none is traceable"


def _not_passed(failure: Failure) -> str:
    name = f"the check “{failure.label}”" if failure.is_check else failure.label
    return f"{name} {failure.account}, so the unit has not passed"


def _left_out(record: RunRecord) -> list[Failure]:
    """By the right verdicts. Those that were wrong are listed as corrections."""
    as_found = record.as_found and corrected(record.as_found)
    run = corrected(record)
    standing = [
        failure
        for failure in run.still_failed
        if not (failure.is_as_found and as_found and failure.id not in as_found.failed_ids)
    ]
    return [*standing, *unshown_failures(beside(run), run)]


def _of_rows(run: RunRecord) -> Iterator[str]:
    asked = Counter(answered.check.text for answered in run.checks)
    for text in dict.fromkeys(check.text for check, passed in run.checks if not passed):
        if asked[text] > 1:
            yield f"a failed check may have been printed as a pass: {text}"
    has_verdicts = any(point.verdict for point in run.points)
    for planned, point in run.finished.values():
        if has_verdicts and not point.verdict:
            yield f"{planned.full_label} has no verdict, but may have been counted as in tolerance"
        if point.flicker_outside:
            yield f"{planned.full_label} flickered to a value outside its limits, with no mark"
    units = run.definitions.equipment.bench.units
    driven = {entry.unit for entry in run.of_kind(IdentityEntry)}
    if driven and not run.simulated and all(units[unit].on_loopback for unit in driven):
        yield "every instrument was at 127.0.0.1, so these results may come from a simulator"

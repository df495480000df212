"""The law "No lost failure": a failure stands until that very step is measured again."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from trial.job import Part
from trial.laws.breach import Breach, breaches_of, breaches_of_runs
from trial.matching import PointName
from trial.outcome import Outcome, Run
from trial.steps import WrittenStep
from trial.verdicts import FAILING

LAW = "No lost failure"


@dataclass(frozen=True)
class Measured:
    """A point or a check of a run. A check's question is its label.

    `is_certain` is false for a failure that the product may take as standing or as cleared.
    """

    name: PointName
    step: WrittenStep | None
    id: str | None = None
    verdict: str | None = None
    is_certain: bool = True

    @property
    def has_failed(self) -> bool:
        return self.verdict in FAILING

    def __str__(self) -> str:
        return str(self.step or self.name)


def breaches(outcome: Outcome) -> list[Breach]:
    return breaches_of_runs(LAW, _OF_A_RUN, outcome.runs) + breaches_of(LAW, _OF_A_JOB, outcome)


def failures_left(run: Run) -> list[Measured]:
    """Those that have no row in the run: taken back in it, or not measured since it was found."""
    left = taken_back(run)
    for failure in _failures_as_found(run):
        again = [measured for measured in _standing(run) if _may_be_same(failure, measured)]
        if any(_is_surely_same(failure, measured) for measured in again):
            continue
        twice = [other for other in left if _is_surely_same(failure, other)]
        if twice:  # one step is listed once
            left.remove(twice[0])
            if twice[0].is_certain:
                failure = replace(failure, verdict=twice[0].verdict, is_certain=True)
        elif again or any(_may_be_same(failure, other) for other in taken_back(run)):
            failure = replace(failure, is_certain=False)
        left.append(failure)
    return left


def verdicts_still_failed(run: Run) -> list[str]:
    """What the journals give as the verdicts of the run's `still_failed`."""
    listed = run.still_failed
    surest_first = sorted(failures_left(run), key=lambda failure: not failure.is_certain)
    # An edit that moves equal steps may leave any failure unmatched.
    failures = surest_first + _failures_as_found(run)
    return [failure.verdict for failure in failures if _cross_off(failure, listed)]


def _failures_as_found(run: Run) -> list[Measured]:
    if not run.as_found:
        return []
    failures = [measured for measured in _standing(run.as_found) if measured.has_failed]
    return failures + taken_back(run.as_found)


def _point(run: Run, place: int, verdict: str | None = None) -> Measured:
    id = run.journal[0]["points"][place].get("id")
    return Measured(run.names[place], run.point_steps[place], id, verdict)


def _checks(run: Run) -> list[Measured]:
    checks = []
    for index, entry in run.standing_checks.items():
        name, step = PointName(entry["text"], ""), run.check_steps.get(index)
        checks.append(Measured(name, step, entry.get("id"), "pass" if entry["passed"] else "fail"))
    return checks


def _standing(run: Run) -> list[Measured]:
    results = run.standing_results.items()
    points = [_point(run, place, entry["verdict"]) for place, entry in results]
    return points + _checks(run)


def _identified(run: Run) -> list[Measured]:
    """Every point, measured or not, and every check that was answered."""
    return [_point(run, place) for place in range(len(run.names))] + _checks(run)


def taken_back(run: Run) -> list[Measured]:
    failures = []
    for place in range(len(run.names)):
        verdicts = [entry["verdict"] for entry in run.entries("result") if entry["point"] == place]
        failing = [verdict for verdict in verdicts if verdict in FAILING]
        if failing and place not in run.standing_results:
            # Where a pass came after the failure and was taken back too, either view is fair.
            is_certain = verdicts[-1] in FAILING
            failures.append(replace(_point(run, place, failing[-1]), is_certain=is_certain))
    return failures


def _is_surely_same(one: Measured, other: Measured) -> bool:
    return bool(one.step and other.step and one.step.is_surely(other.step))


def _may_be_same(one: Measured, other: Measured) -> bool:
    if one.step and other.step:
        return one.step.key == other.step.key or one.step.may_have_swapped_with(other.step)
    return one.name.label.partition(" on ")[0] == other.name.label.partition(" on ")[0]


def _cross_off(failure: Measured, listed: list[str]) -> bool:
    """Take it from the list, if it is there with or without its section."""
    for text in (str(failure.name), failure.name.label):
        if text in listed:
            listed.remove(text)
            return True
    return False


def _row_lost(run: Run) -> Iterator[str]:
    recorded = [
        (run.names[place].label, entry["verdict"]) for place, entry in run.standing_results.items()
    ]
    reported = [(point["label"], point["verdict"]) for point in run.result["points"]]
    recorded += [(entry["text"], entry["passed"]) for entry in run.standing_checks.values()]
    reported += [(check["text"], check["passed"]) for check in run.result["checks"]]
    if recorded != reported:
        yield f"the journal has {recorded}, and the result {reported}"


def _failure_not_listed(run: Run) -> Iterator[str]:
    listed = run.still_failed
    for failure in failures_left(run):
        if failure.is_certain and not _cross_off(failure, listed):
            yield f"{failure} failed and was not measured again, but is not in still_failed"


def _failure_cleared(run: Run) -> Iterator[str]:
    failures = [measured for measured in _standing(run) if measured.has_failed]
    failures += [failure for failure in failures_left(run) if failure.is_certain]
    verdict = run.result["verdict"]
    if failures and (verdict not in FAILING or run.exit_status == 0):
        yield f"{failures[0]} failed, but the verdict is {verdict}, exit {run.exit_status}"


def _failure_made_up(run: Run) -> Iterator[str]:
    listed = run.still_failed
    for failure in failures_left(run):
        _cross_off(failure, listed)
    if run.as_found:  # an edit that moves equal steps may leave any of them unmatched
        listed = [text for text in listed if not _was_moved(text, run.as_found, run)]
    for text in listed:
        yield f"{text} is in still_failed, but never failed or was measured again"


def _was_moved(text: str, as_found: Run, as_left: Run) -> bool:
    for before in _identified(as_found):
        for after in _identified(as_left):
            if text.endswith(before.name.label) and _are_moved_equals(before, after):
                return True
    return False


def _are_moved_equals(before: Measured, after: Measured) -> bool:
    if not before.step or not after.step:
        return False
    may_equal = before.step.measurement.may_equal(after.step.measurement)
    return may_equal and before.step.equals != after.step.equals


def _other_limits(outcome: Outcome) -> Iterator[str]:
    if len(outcome.runs) < 2:
        return
    as_found, as_left = outcome.runs
    for earlier_place, earlier in as_found.rows.items():
        for place, later in as_left.rows.items():
            point = _point(as_left, place)
            if not _is_surely_same(_point(as_found, earlier_place), point):
                continue
            before, after = earlier["error_limits"], later["error_limits"]
            if not _are_same_limits(before, after):
                yield f"{point} was judged by {before} as found, and by {after} as left"


def _are_same_limits(one: list[float] | None, other: list[float] | None) -> bool:
    if one is None or other is None:
        return one == other
    return all(map(math.isclose, one, other))


def _needless_refusal(outcome: Outcome) -> Iterator[str]:
    """Or a product that refused every as-left run would keep this law."""
    if not outcome.as_left_refusal:
        return
    job = outcome.runs[0].job
    assert job.as_left
    is_same_job = not job.as_left.edit and job.part == job.as_left.part == Part()
    if is_same_job and outcome.runs[0].result["status"] == "complete":
        yield f"the same job was refused as left: {outcome.as_left_refusal}"


def _no_id(run: Run) -> Iterator[str]:
    recorded = [measured.id for measured in _standing(run)]
    reported = [row.get("id") for row in run.result["points"] + run.result["checks"]]
    if not all(measured.id for measured in _identified(run)):
        yield "a point or a check has no id in the journal"
    elif recorded != reported:
        yield f"the journal has the ids {recorded}, and the result {reported}"


def _shared_id(run: Run) -> Iterator[str]:
    counts = Counter(measured.id for measured in _identified(run) if measured.id)
    for id, count in counts.items():
        if count > 1:
            yield f"{count} steps of one run have the id {id}"


def _wrong_id(outcome: Outcome) -> Iterator[str]:
    if len(outcome.runs) < 2:
        return
    as_found, as_left = map(_identified, outcome.runs)
    for before in as_found:
        for after in as_left:
            is_known = before.step and after.step and before.id and after.id
            if not is_known or _are_moved_equals(before, after):
                continue
            if (before.id == after.id) != _is_surely_same(before, after):
                yield f"{before} has the id {before.id} as found, and {after} {after.id} as left"


_OF_A_RUN = {
    "row lost": _row_lost,
    "no id": _no_id,
    "shared id": _shared_id,
    "failure cleared": _failure_cleared,
    "failure not listed": _failure_not_listed,
    "failure made up": _failure_made_up,
}
_OF_A_JOB = {
    "other limits": _other_limits,
    "needless refusal": _needless_refusal,
    "wrong id": _wrong_id,
}

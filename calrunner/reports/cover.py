"""The summary of a run's results. It claims no more than the rows do."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from calrunner.evaluation.point import PointResult
from calrunner.notation import counted, sentence, some
from calrunner.planned.steps import NotCovered
from calrunner.records.record import RunRecord
from calrunner.reports.figures import FLICKER, UNDECIDED
from calrunner.reports.step_names import step_names
from calrunner.uncertainty.decision import Verdict

_UNDECIDED, _UNJUDGED = "cannot be decided", "with no verdict"
_MOST_ON_COVER = 8


class CoverLine(NamedTuple):
    kind: str
    text: str


def tally(run: RunRecord) -> str:
    """Each point is counted once."""
    said = [_of_points(run)]
    if run.checks:
        passed = sum(answered.passed for answered in run.checks)
        said.append(f"{passed} of {counted(len(run.checks), 'check')} passed.")
    undecided = [point for point in run.points if point.conclusive is False]
    if undecided:
        said.append(f"A point marked{UNDECIDED} has a U that exceeds its tolerance.")
    if any(point.flicker_outside for point in run.points):
        said.append(f"At a point marked{FLICKER} the display flickered to outside its limits.")
    failed = {failure.id for failure in run.failures}
    only_undecided_failed = failed and failed <= {point.id for point in undecided}
    if run.still_failed:
        is_earlier = not all(failure.has_result_here for failure in run.still_failed)
        failure = "an earlier failure" if is_earlier else "a failure in another run"
        said.append(f"The unit has not passed, because {failure} stands.")
    elif only_undecided_failed:
        said.append("The unit has not passed, because such a point fails by the decision rule.")
    return " ".join(said)


def _of_points(run: RunRecord) -> str:
    points = run.points
    if not any(point.verdict for point in points):
        if not run.assignments:
            return "No point was measured."
        return "No statement of conformity is made." if points else "No point was finished."
    counts, total = Counter(map(_counted_as, points)), counted(len(points), "point")
    has_doubt = run.failures or run.still_failed or any(point.flicker_outside for point in points)
    if set(counts) == {Verdict.PASS} and not has_doubt:
        return f"Within tolerance at {'the' if len(points) == 1 else 'all'} {total} measured."
    kinds = [kind for kind in (*Verdict, _UNDECIDED, _UNJUDGED) if counts[kind]]
    return f"Of {total} measured: {', '.join(f'{counts[kind]} {kind}' for kind in kinds)}."


def _counted_as(point: PointResult) -> str:
    if not point.verdict:
        return _UNJUDGED
    return _UNDECIDED if point.conclusive is False else point.verdict


def _has_failed(point: PointResult) -> bool:
    return bool(point.verdict and point.verdict.failed)


def conformity(run: RunRecord) -> str:
    """The tally, with what a reader must not miss, for a page that has no cover."""
    names, said = step_names(run), [tally(run)]
    for point in run.points:
        if point.problem:
            said.append(f"At {names[point.id]} the unit is at fault: {point.problem}.")
    standing: dict[str, list[str]] = {}
    for failure in run.still_failed:
        standing.setdefault(failure.why_it_stands, []).append(names[failure.id])
    said += [sentence(f"Failed {why}: {some(failed, '; ')}") for why, failed in standing.items()]
    said += [
        sentence(f"This check failed: {names[check.id]}")
        for check, passed in run.checks
        if not passed
    ]
    if run.plan.not_covered:
        said.append(f"Not covered: {counted(len(run.plan.not_covered), 'step')}.")
    return " ".join(filter(None, [*said, part(run)]))


def part(run: RunRecord) -> str:
    if not (others := len(run.plan.not_asked_for)):
        return ""
    return f"This is a part of the procedure: {counted(others, 'other step')} not measured."


def incomplete(record: RunRecord) -> str:
    """Of each of its runs."""
    names = step_names(record)
    said = []
    for state, run in record.runs:
        if run.status == "complete":
            continue
        whose = f"the {state.lower().replace(' ', '-')} run" if state else "the run"
        if run.status == "incomplete":
            said.append(f"INCOMPLETE: steps of {whose} were skipped.")
        else:
            said.append(f"INCOMPLETE: {whose} did not come to its end ({run.status}).")
        if missing := [names[step.id] for step in run.unfinished]:
            said.append(sentence(f"Not measured: {some(missing, '; ')}"))
    return " ".join(said)


def findings(record: RunRecord) -> list[CoverLine]:
    """What failed, what could not be decided, and what was not covered."""
    names = step_names(record)
    before = _failed(record.as_found, names) if record.as_found else []
    flickered = [
        _with_remarks(names[point.id], state.lower())
        for state, run in record.runs
        for point in run.points
        if point.flicker_outside
    ]
    listed = {
        "Failed as found": before,
        "Failed": _failed(record, names),
        "Cannot be decided": undecided(record),
        "Flickered outside": flickered,
        "No verdict": _unjudged(record, names),
        "Not covered": [step.label for step in not_covered(record)],
    }
    return [
        CoverLine(kind, some(labels, "; ", _MOST_ON_COVER))
        for kind, labels in listed.items()
        if labels
    ]


def undecided(record: RunRecord) -> list[str]:
    names = step_names(record)
    return [
        _with_remarks(names[point.id], state.lower(), point.verdict if _has_failed(point) else None)
        for state, run in record.runs
        for point in run.points
        if point.conclusive is False
    ]


def not_covered(record: RunRecord) -> list[NotCovered]:
    """In either of its runs."""
    as_left, planned = record.plan.not_covered, {step.full_label for step in record.plan.steps}
    steps = []
    as_found = record.as_found.plan.not_covered if record.as_found else ()
    for step in as_found:
        if step in as_left:
            continue
        if step.label in planned:  # it may be the same step, on another bench
            step = replace(step, reason=f"as found: {step.reason}")
        steps.append(step)
    return [*steps, *as_left]


def _failed(run: RunRecord, names: Mapping[str, str]) -> list[str]:
    """But for the points that cannot be decided, which have a list of their own."""
    failed = []
    for point in run.points:
        if _has_failed(point) and point.conclusive is not False:
            remark = point.verdict if point.verdict != Verdict.FAIL else point.problem
            failed.append(_with_remarks(names[point.id], remark))
    failed += [f"the check “{names[check.id]}”" for check, passed in run.checks if not passed]
    for failure in run.still_failed:
        failed.append(_with_remarks(names[failure.id], failure.why_it_stands.removeprefix("and ")))
    return failed


def _unjudged(record: RunRecord, names: Mapping[str, str]) -> list[str]:
    """Where no point has a verdict, the tally says so of them all."""
    unjudged = [names[point.id] for point in record.points if not point.verdict]
    return unjudged if len(unjudged) < len(record.points) else []


def _with_remarks(name: str, *remarks: str | None) -> str:
    said = ", ".join(filter(None, remarks))
    return f"{name} ({said})" if said else name

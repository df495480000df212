"""Find the results of a record that this version would give otherwise."""

import math
import warnings
from dataclasses import dataclass, field, replace
from datetime import date

from calrunner.errors import InputError, InputWarning
from calrunner.evaluation.inputs import Observed
from calrunner.evaluation.point import StatedLimits, evaluate_point, tolerance_text
from calrunner.importing.observations import ReadingsFile
from calrunner.importing.readings import read_again
from calrunner.notation import show, span_text
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.steps import same_limits
from calrunner.planning.arranging.ratings import Unfit
from calrunner.planning.conditions import conditions_of
from calrunner.planning.planner import Planner
from calrunner.records.entries import Figures, ResultEntry, Revision, RoomEntry
from calrunner.records.files import digest
from calrunner.records.journal import FORMAT
from calrunner.records.record import Measured, RunRecord
from calrunner.records.stored import figures, result_entry, stored
from calrunner.uncertainty.errors import BudgetError

_SHOWN = ("error", "value", "U", "tolerance", "verdict")


@dataclass(frozen=True)
class CorrectedResult:
    """`corrected` is None where no result can be had any more. The room has no figures."""

    label: str
    text: str
    recorded: Figures | None = None
    corrected: Figures | None = None


@dataclass
class Review:
    """`revision` holds the whole run made again, unless a result would now be refused."""

    changes: list[CorrectedResult] = field(default_factory=list)
    revision: Revision | None = None
    notes: list[str] = field(default_factory=list)
    has_other_limits: bool = False  # at any point, measured or not

    @property
    def refusals(self) -> list[str]:
        return [change.text for change in self.changes if change.recorded and not change.corrected]

    def refuse(self, result: ResultEntry, why: object) -> None:
        text = f"{result.label} would now be refused: {why}"
        self.changes.append(CorrectedResult(result.label, text, figures(result)))


def review(record: RunRecord) -> Review:
    """Plan again from the stored definitions, and read any imported file again."""
    reviewed = Review()
    plan = _planned_again(record, reviewed)
    observations = _read_again(record, plan, reviewed)
    results = []
    for place, entry in record.results.items():
        point = plan.points[place]
        observed = observations.get(place) or record.observed(entry)
        try:
            now = evaluate_point(plan.method_of(point), point, observed)
        except BudgetError as error:
            reviewed.refuse(entry, error)
            continue
        results.append(result_entry(now, point=place, attempt=entry.attempt))
        if changes := _changes(record.finished[place], Measured(point, now), plan.day):
            text = f"{entry.label}: {'; '.join(changes)}"
            reviewed.changes.append(
                CorrectedResult(entry.label, text, figures(entry), figures(now))
            )
    reviewed.changes += [CorrectedResult("room", text) for text in _unmet_in_room(record, plan)]
    if not reviewed.refusals:
        reviewed.revision = Revision(
            format=FORMAT,
            plan=stored(plan),
            results=results,
            observed={place: stored(observed) for place, observed in observations.items()},
            changes=[change.text for change in reviewed.changes],
        )
    return reviewed


def urgent_revision(record: RunRecord | None) -> Revision | None:
    """One that cannot wait for the issue: further work would go by wrong limits or verdicts."""
    if not record:
        return None
    reviewed = review(record)
    pairs = [(change.recorded, change.corrected) for change in reviewed.changes]
    has_other_verdict = any(old and new and old.verdict != new.verdict for old, new in pairs)
    return reviewed.revision if reviewed.has_other_limits or has_other_verdict else None


def _planned_again(record: RunRecord, reviewed: Review) -> RunPlan:
    definitions = record.definitions
    points = []
    planner = Planner(definitions, record.began.date())
    for place, recorded in enumerate(record.plan.points):
        try:
            points.append(planner.point(recorded.assignment))
        except (Unfit, InputError) as error:
            points.append(recorded)
            if place in record.results:
                reviewed.refuse(record.results[place], error)
        if not same_limits(points[-1].tolerance, recorded.tolerance):
            reviewed.has_other_limits = True
    conditions = conditions_of(definitions, [definitions.methods[point.method] for point in points])
    return replace(
        record.plan, points=tuple(points), methods=planner.methods, conditions=conditions
    )


def _read_again(record: RunRecord, plan: RunPlan, reviewed: Review) -> dict[int, Observed]:
    """By the place of each point. Empty unless its readings were imported."""
    if not (file := _imported_file(record, reviewed)):
        return {}
    try:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            return dict(enumerate(read_again(record.definitions, plan, file)))
    except InputError as error:
        for result in record.results.values():
            reviewed.refuse(result, error)
        return {}


def _changes(then: Measured, now: Measured, day: date) -> list[str]:
    old, new = figures(then.result), figures(now.result)
    changes = []
    keys, before, after = differences(old, new), then.result.limits, now.result.limits
    has_unequal_limits = not tolerance_text(now.result).startswith("±")
    is_moved = not same_limits(then.planned.tolerance, now.planned.tolerance)
    if before and after and is_moved and has_unequal_limits:
        spans = _span(before, old.unit), _span(after, new.unit)
        changes.append(f"the limits were {spans[0]}, and are {spans[1]}")
        keys = [key for key in keys if key != "tolerance"]
    if keys:
        changes.append(_described(keys, old, new))
    if then.result.conclusive is False and now.result.conclusive:
        changes.append(
            "it was marked as undecided, and is a plain fail"
            if new.verdict == "fail"
            else "it is no longer undecided"
        )
    for interval in now.planned.intervals:
        if interval.until < day and interval not in then.planned.intervals:
            whose = f"the specification of the {interval.name} ({interval.text})"
            changes.append(f"{whose} had run out on {interval.until}")
    return changes


def _span(limits: StatedLimits, unit: str) -> str:
    lower, upper = (
        "" if end is None else show(end, unit, 9) for end in (limits.lower, limits.upper)
    )
    return span_text(lower, upper)


def _unmet_in_room(record: RunRecord, plan: RunPlan) -> list[str]:
    """Conditions that the run did not hold the room to."""
    checked = {(limit.quantity, limit.text) for limit in record.plan.conditions.room}
    problems = []
    for limit in plan.conditions.room:
        if (limit.quantity, limit.text) not in checked:
            values = [getattr(entry, limit.quantity) for entry in record.of_kind(RoomEntry)]
            problems += list(filter(None, map(limit.unmet, values)))[:1]
    return [f"A condition was not met: {problem}" for problem in problems]


def differences(then: Figures, now: Figures) -> list[str]:
    """Another machine's arithmetic may differ in the last bits, never in a shown digit."""
    keys = []
    for key in Figures.model_fields:
        old, new = getattr(then, key), getattr(now, key)
        if isinstance(old, float) and isinstance(new, float):
            margin = 1e-6 * now.u if key in ("value", "error") else 0.0
            same = math.isclose(old, new, rel_tol=0.0 if margin else 1e-6, abs_tol=margin)
        else:
            same = old == new
        if not same:
            keys.append(key)
    return keys


def _described(keys: list[str], then: Figures, now: Figures) -> str:
    def said(result: Figures, key: str) -> str:
        value = getattr(result, key)
        digits = 9 if key == "value" else 4
        return show(value, result.unit, digits) if isinstance(value, float) else str(value)

    hidden = ["value"] if now.error is not None else []
    shown = [key for key in _SHOWN if key in keys and key not in hidden] or keys
    return "; ".join(f"{key} was {said(then, key)}, and is {said(now, key)}" for key in shown)


def _imported_file(record: RunRecord, reviewed: Review) -> ReadingsFile | None:
    """An as-found copy of format 1 lacks its file, which its own run may still have."""
    if not (imported := record.start.imported):
        return None
    for folder in (record.folder, record.folder.parent.parent / record.run):
        file = folder / imported.file
        if file.is_file() and digest(file.read_bytes()) == imported.sha256:
            return ReadingsFile(file, imported.columns, excused=True)
    reviewed.notes.append(f"{imported.name} is not at hand, so it was not read again")
    return None

"""Find the results of a record that this version would give otherwise."""

import math
import warnings
from dataclasses import dataclass, field, replace

from calrunner.errors import InputError, InputWarning
from calrunner.evaluation.inputs import Observed
from calrunner.evaluation.point import evaluate_point
from calrunner.importing.readings import ReadingsFile, read_again
from calrunner.notation import show
from calrunner.planning.arranging.ratings import Unfit
from calrunner.planning.planner import Planner
from calrunner.records.entries import Figures, ResultEntry, Revision
from calrunner.records.files import digest
from calrunner.records.record import RunRecord
from calrunner.records.stored import figures, result_entry, stored
from calrunner.uncertainty.errors import BudgetError

_SHOWN = ("error", "value", "U", "tolerance", "verdict")


@dataclass(frozen=True)
class CorrectedResult:
    """`corrected` is None where no result can be had any more."""

    label: str
    text: str
    recorded: Figures
    corrected: Figures | None = None


@dataclass
class Review:
    """`revision` holds the whole run made again, if it differs and nothing is refused."""

    changes: list[CorrectedResult] = field(default_factory=list)
    revision: Revision | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def refusals(self) -> list[str]:
        return [change.text for change in self.changes if not change.corrected]


def review(record: RunRecord) -> Review:
    """Plan again from the stored definitions, and read any imported file again."""
    found, planner, points = Review(), Planner(record.definitions, record.began.date()), []

    def refuse(result: ResultEntry, why: object) -> None:
        text = f"{result.label} would now be refused: {why}"
        found.changes.append(CorrectedResult(result.label, text, figures(result)))

    for index, assignment in enumerate(record.assignments):
        try:
            points.append(planner.point(assignment))
        except (Unfit, InputError) as error:
            points.append(record.plan.points[index])
            if index in record.results:
                refuse(record.results[index], error)
    before, read = record.plan, dict[int, Observed]()
    plan = replace(before, points=tuple(points), sections=planner.sections)
    if file := _imported_file(record, found):
        try:
            with warnings.catch_warnings(action="ignore", category=InputWarning):
                read = dict(enumerate(read_again(record.definitions, plan, file)))
        except InputError as error:
            for result in record.results.values():
                refuse(result, error)
    results = []
    for index, result in record.results.items():
        point, observed = plan.points[index], read.get(index) or record.observed(result)
        try:
            now = evaluate_point(plan.section_of(point), point, observed)
        except BudgetError as error:
            refuse(result, error)
            continue
        results.append(result_entry(now, point=index, attempt=result.attempt))
        said = (
            [_described(keys, result, results[-1])]
            if (keys := differences(result, results[-1]))
            else []
        )
        said += [
            f"the specification of the {each.name} ({each.text}) had run out on {each.until}"
            for each in point.intervals
            if each.until < plan.day and each not in record.plan.points[index].intervals
        ]
        if said:
            text = f"{result.label}: {'; '.join(said)}"
            found.changes.append(CorrectedResult(result.label, text, figures(result), figures(now)))
    if found.changes and not found.refusals:
        found.revision = Revision(
            plan=stored(plan),
            results=results,
            observed={index: stored(each) for index, each in read.items()},
            changes=[change.text for change in found.changes],
        )
    return found


def differences(then: Figures, now: Figures) -> list[str]:
    """Another machine's arithmetic may differ in the last bits, never in a shown digit."""
    found = []
    for key in Figures.model_fields:
        old, new = getattr(then, key), getattr(now, key)
        if isinstance(old, float) and isinstance(new, float):
            margin = 1e-6 * now.u if key in ("value", "error") else 0.0
            same = math.isclose(old, new, rel_tol=1e-6 * (not margin), abs_tol=margin)
        else:
            same = old == new
        if not same:
            found.append(key)
    return found


def _described(keys: list[str], then: Figures, now: Figures) -> str:
    def said(result: Figures, key: str) -> str:
        value = getattr(result, key)
        digits = 9 if key == "value" else 4
        return show(value, result.unit, digits) if isinstance(value, float) else str(value)

    hidden = ["value"] if now.error is not None else []
    shown = [key for key in _SHOWN if key in keys and key not in hidden] or keys
    return "; ".join(f"{key} was {said(then, key)}, and is {said(now, key)}" for key in shown)


def _imported_file(record: RunRecord, found: Review) -> ReadingsFile | None:
    """An as-found copy of format 1 lacks its file, which its own run may still have."""
    if not (imported := record.start.imported):
        return None
    for folder in (record.folder, record.folder.parent.parent / record.run):
        file = folder / imported.file
        if file.is_file() and digest(file.read_bytes()) == imported.sha256:
            return ReadingsFile(file, imported.columns, excused=True)
    found.notes.append(f"{imported.name} is not at hand, so it was not read again")
    return None

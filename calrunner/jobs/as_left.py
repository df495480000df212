"""Tie a run that follows an adjustment to its as-found run."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from calrunner.certifying.corrections import urgent_revision
from calrunner.definitions.loading import Definitions
from calrunner.errors import InputError
from calrunner.notation import some
from calrunner.planned.run_plan import RunPlan
from calrunner.planning.as_left import ComparedRun, Obstacle, RunComparison
from calrunner.records import entries
from calrunner.records.as_left_runs import as_left_runs, left_failed
from calrunner.records.files import AS_FOUND, JOURNAL
from calrunner.records.job import Job
from calrunner.records.journal import Journal
from calrunner.records.opening import open_run
from calrunner.records.record import RunRecord

_ADVICE = "Put the files back as they were, or make this a calibration of its own"


@dataclass(frozen=True)
class EarlierRuns:
    """`as_left` are those that have followed the as-found run so far."""

    as_found: RunRecord
    as_left: list[RunRecord]


def open_earlier_runs(as_found: Path, records: Path, measured: date | None) -> EarlierRuns:
    """With the as-found limits and verdicts corrected, if an earlier release had them wrong.

    `measured` is the day of the as-left readings, if they are imported and say so.
    """
    before = open_run(as_found)
    if measured and measured < before.began.date():
        raise InputError(
            f"--as-left: readings of {measured} are older than the run {before.run}, "
            f"of {before.began.date()}"
        )
    before = RunRecord(as_found, before.entries, urgent_revision(before))
    return EarlierRuns(before, as_left_runs(before.run, records))


def require_comparable(
    earlier: EarlierRuns, definitions: Definitions, plan: RunPlan, job: Job
) -> None:
    """Raises InputError unless one certificate can show both runs side by side."""
    before, as_left = earlier.as_found, ComparedRun(definitions, plan)
    comparison = RunComparison(ComparedRun(before.definitions, before.plan), as_left)
    for what, is_same in (
        ("procedure", before.name == definitions.name),
        ("model, coverage, tolerance or decision rule", comparison.has_one_basis),
        ("unit", _model(before.definitions, before.plan) == _model(definitions, plan)),
        ("serial number", before.job.serial in ("", job.serial)),
        ("kind of bench", before.start.simulated == plan.simulated),
    ):
        if not is_same:
            raise InputError(f"--as-left: the run {before.run} has another {what}")
    if before.as_found:
        raise InputError(f"--as-left: name the as-found run itself, {before.as_found.run}")
    _refuse(comparison.obstacles(before.done, before.failed_ids), before, definitions)
    failures = left_failed(earlier.as_left)
    for run in earlier.as_left:
        if failed := {failure.id for failure in failures if failure.earlier_run == run.run}:
            comparison = RunComparison(ComparedRun(run.definitions, run.plan), as_left)
            _refuse(comparison.obstacles((), failed), run, definitions)


def _refuse(obstacles: Iterable[Obstacle], run: RunRecord, definitions: Definitions) -> None:
    if problems := [obstacle.text for obstacle in obstacles]:
        raise InputError(
            f"--as-left: {definitions.procedure.document.origin} does not repeat the run "
            f"{run.run}: {some(problems, '; ', 5)}. {_ADVICE}"
        )


def keep_as_found(journal: Journal, before: RunRecord) -> entries.Linked:
    journal.attach(f"{AS_FOUND}/{JOURNAL}", (before.folder / JOURNAL).read_bytes())
    if (imported := before.start.imported) and (file := before.folder / imported.file).is_file():
        journal.attach(f"{AS_FOUND}/{imported.file}", file.read_bytes())
    return entries.Linked(run=before.run, hash=before.hash)


def _model(definitions: Definitions, plan: RunPlan) -> str:
    sheet = definitions.equipment.instruments.get(plan.unit_under_test)
    return sheet.name if sheet else ""

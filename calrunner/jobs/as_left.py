"""Tie a run that follows an adjustment to its as-found run."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

from calrunner.certifying.as_left_runs import as_left_runs, left_failed
from calrunner.certifying.corrections import urgent_revision
from calrunner.definitions.loading import Definitions
from calrunner.errors import InputError
from calrunner.notation import some
from calrunner.planned.run_plan import RunPlan
from calrunner.planning.as_left import ComparedRun, Obstacle, RunComparison
from calrunner.records import entries
from calrunner.records.failure import Failure
from calrunner.records.files import AS_FOUND, JOURNAL
from calrunner.records.job import Job
from calrunner.records.journal import Journal
from calrunner.records.opening import open_run
from calrunner.records.record import RunRecord

_ADVICE = "Put the files back as they were, or make this a calibration of its own"


@dataclass(frozen=True)
class EarlierRuns:
    """`as_left` are those that have followed the as-found run so far, and `failures` are theirs."""

    as_found: RunRecord
    as_left: list[RunRecord]
    failures: list[Failure]

    @property
    def ended(self) -> datetime:
        return max(run.ended for run in (self.as_found, *self.as_left))


def open_earlier_runs(folder: Path, records: Path, measured: date | None) -> EarlierRuns:
    """With their limits and verdicts corrected, if an earlier release had them wrong.

    `measured` is the day of the new readings, if they are imported and say so.
    """
    recorded = open_run(folder)
    as_found = RunRecord(folder, recorded.entries, urgent_revision(recorded))
    as_left = as_left_runs(as_found.run, folder.parent, records)
    failures = left_failed(as_left)
    failing = [run for run in as_left if any(run.run == f.earlier_run for f in failures)]
    for run in (as_found, *failing):
        if measured and measured < run.began.date():
            raise InputError(
                f"--as-left: readings of {measured} are older than the run {run.run}, "
                f"of {run.began.date()}"
            )
    return EarlierRuns(as_found, as_left, failures)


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
    for run in earlier.as_left:
        if failed := {failure.id for failure in earlier.failures if failure.earlier_run == run.run}:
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

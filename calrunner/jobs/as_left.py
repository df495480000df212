"""Tie a run that follows an adjustment to its as-found run."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path

from calrunner.certifying.job_details import latest_details, without_lapsed_due
from calrunner.certifying.job_failures import FailureInRun, later_runs, uncleared
from calrunner.certifying.job_runs import AsLeftRuns, as_left_runs, corrected
from calrunner.definitions.loading import Definitions
from calrunner.errors import InputError, InputWarning
from calrunner.notation import some
from calrunner.planned.run_plan import RunPlan
from calrunner.planning.as_left import ComparedRun, Obstacle, RunComparison
from calrunner.records import entries
from calrunner.records.files import AS_FOUND, JOURNAL
from calrunner.records.job import Job, is_same_serial, overlaid
from calrunner.records.journal import Journal
from calrunner.records.opening import open_run
from calrunner.records.record import RunRecord

_ADVICE = "Put the files back as they were, or make this a calibration of its own"


@dataclass(frozen=True)
class EarlierRuns:
    """`failures` are those that stand in the `as_left` runs so far."""

    as_found: RunRecord
    as_left: AsLeftRuns
    failures: list[FailureInRun]

    @property
    def job(self) -> Job:
        return latest_details(self.as_found, self.as_left.runs)

    def includes(self, run: RunRecord) -> bool:
        return any(run.run == other.run for other in (self.as_found, *self.as_left.runs))

    @property
    def ended(self) -> datetime:
        return max(run.ended for run in (self.as_found, *self.as_left.runs))


def open_earlier_runs(folder: Path, records: Path) -> EarlierRuns:
    as_found = corrected(open_run(folder))
    as_left = as_left_runs(as_found.run, folder.parent, records)
    return EarlierRuns(as_found, as_left, uncleared(as_left.runs))


def taken_over(earlier: EarlierRuns, given: Job, day: date) -> Job:
    """The details of a new as-left run, made on that day."""
    latest = earlier.job
    job = overlaid(without_lapsed_due(latest, day), given)
    if latest.due and not job.due:
        text = f"the job's due date, {latest.due}, has passed and is dropped: --due gives a new one"
        warnings.warn(text, InputWarning, stacklevel=1)
    return job


def resumed_too_late(run: RunRecord) -> entries.DeviationEntry | None:
    """For a run whose unit may have been adjusted since it stopped."""
    if not (later := later_runs(run)):
        return None
    text = (
        f"this run was resumed after the as-left run {later[-1].run}, "
        "so its later results may be of a unit that was adjusted in between"
    )
    return entries.DeviationEntry(condition=text, reason="")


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
        ("kind of bench", before.start.simulated == plan.simulated),
    ):
        if not is_same:
            raise InputError(f"--as-left: the run {before.run} has another {what}")
    serial = earlier.job.serial
    if serial and not any(is_same_serial(job.serial, one) for one in (serial, before.job.serial)):
        raise InputError(
            f"--as-left: the job of {before.run} has another serial number, {serial}. If that "
            "was mistyped, leave out --serial now, and give the right one when you issue this run"
        )
    if before.as_found:
        raise InputError(f"--as-left: name the as-found run itself, {before.as_found.run}")
    _refuse(comparison.obstacles(before.failed_ids, before.done), before, definitions)
    for run in earlier.as_left.runs:
        if ids := {failed.failure.id for failed in earlier.failures if failed.origin is run}:
            comparison = RunComparison(ComparedRun(run.definitions, run.plan), as_left)
            _refuse(comparison.obstacles(ids), run, definitions)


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

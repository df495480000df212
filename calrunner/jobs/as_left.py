"""Tie a run that follows an adjustment to its as-found run."""

from datetime import date
from pathlib import Path

from calrunner.certifying.corrections import review
from calrunner.definitions.loading import Definitions
from calrunner.errors import InputError
from calrunner.notation import some
from calrunner.planned.run_plan import RunPlan
from calrunner.planning.as_left import ComparedRun, RunComparison
from calrunner.records import entries
from calrunner.records.files import AS_FOUND, JOURNAL
from calrunner.records.job import Job
from calrunner.records.journal import Journal
from calrunner.records.opening import open_run
from calrunner.records.record import RunRecord

_ADVICE = "Put the files back as they were, or make this a calibration of its own"


def open_as_found(folder: Path, measured: date | None) -> RunRecord:
    """With its limits and verdicts corrected, if an earlier release had them wrong.

    `measured` is the day of the as-left readings, if they are imported and say so.
    """
    before = open_run(folder)
    if measured and measured < before.began.date():
        raise InputError(
            f"--as-left: readings of {measured} are older than the run {before.run}, "
            f"of {before.began.date()}"
        )
    reviewed = review(before)
    if reviewed.changes_verdicts:
        return RunRecord(folder, before.entries, reviewed.revision)
    return before


def require_comparable(
    before: RunRecord, definitions: Definitions, plan: RunPlan, job: Job
) -> None:
    """Raises InputError unless one certificate can show both runs side by side."""
    as_found, as_left = ComparedRun(before.definitions, before.plan), ComparedRun(definitions, plan)
    for what, is_same in (
        ("procedure", before.name == definitions.name),
        ("model, coverage, tolerance or decision rule", as_found.basis == as_left.basis),
        ("unit", _model(before.definitions, before.plan) == _model(definitions, plan)),
        ("serial number", before.job.serial in ("", job.serial)),
        ("kind of bench", before.start.simulated == plan.simulated),
    ):
        if not is_same:
            raise InputError(f"--as-left: the run {before.run} has another {what}")
    if before.as_found:
        raise InputError(f"--as-left: name the as-found run itself, {before.as_found.run}")
    obstacles = RunComparison(as_found, as_left).obstacles(before.done, before.failed_ids)
    if problems := [obstacle.text for obstacle in obstacles]:
        place = definitions.procedure.document.origin
        raise InputError(
            f"--as-left: {place} does not repeat the run {before.run}: "
            f"{some(problems, '; ', 5)}. {_ADVICE}"
        )


def keep_as_found(journal: Journal, before: RunRecord) -> entries.Linked:
    journal.attach(f"{AS_FOUND}/{JOURNAL}", (before.folder / JOURNAL).read_bytes())
    if (imported := before.start.imported) and (file := before.folder / imported.file).is_file():
        journal.attach(f"{AS_FOUND}/{imported.file}", file.read_bytes())
    return entries.Linked(run=before.run, hash=before.hash)


def _model(definitions: Definitions, plan: RunPlan) -> str:
    sheet = definitions.equipment.instruments.get(plan.unit_under_test)
    return sheet.name if sheet else ""

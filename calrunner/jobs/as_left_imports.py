"""Keep imported readings from clearing a failure that came after them."""

import warnings
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from calrunner.certifying.job_failures import failures_in, of_unread
from calrunner.certifying.job_runs import runs_that_imported
from calrunner.errors import InputError, InputWarning
from calrunner.jobs.as_left import EarlierRuns
from calrunner.parsing.text import read_bytes
from calrunner.records.entries import DeviationEntry
from calrunner.records.failure import Failure
from calrunner.records.files import digest
from calrunner.records.record import RunRecord


@dataclass(frozen=True)
class NewImport:
    """`ids` are the steps that it has readings for. A `reason` excuses a file that seems old."""

    file: Path
    columns: Mapping[str, str]
    measured: date | None
    ids: Collection[str]
    serial: str
    reason: str


def require_newer(earlier: EarlierRuns, new: NewImport, records: Path) -> list[DeviationEntry]:
    """Raises InputError if the readings are, or may be, older than what they would clear."""
    failures = _standing(earlier)
    if new.measured:
        _require_later_day(earlier, failures, new.measured)
    deviations = []
    for run in _earlier_imports(earlier, new, records):
        problem = f"these readings were imported before, as the run {run.run}"
        outdated = next(_newer_failures(run, earlier, failures, new), None)
        if outdated and not new.reason:
            raise InputError(
                f"{new.file}: {problem}, so they cannot clear the failure of {outdated.label}. "
                "If this is the right file, give its day with --measured, or say why with --reason"
            )
        if outdated:
            deviations.append(DeviationEntry(condition=problem, reason=new.reason))
        elif run.run == earlier.as_found.run and run.done.intersection(new.ids):
            problem = "the readings as left come from the same file as those as found"
            warnings.warn(f"{new.file}: {problem}", InputWarning, stacklevel=1)
            deviations.append(DeviationEntry(condition=problem, reason=new.reason))
    return deviations


def _standing(earlier: EarlierRuns) -> list[Failure]:
    readable = [*failures_in(earlier.as_found), *earlier.failures]
    lost = of_unread(earlier.as_left.unread, earlier.as_left.runs)
    return [*(failed.dated for failed in readable), *lost]


def _require_later_day(earlier: EarlierRuns, failures: list[Failure], measured: date) -> None:
    days = [(earlier.as_found.run, str(earlier.as_found.began.date()))]
    days += [(failure.other_run, failure.day) for failure in failures]
    for run, day in days:
        if str(measured) < day:
            problem = f"--as-left: readings of {measured} are older than the run {run}, of {day}"
            raise InputError(problem + _how_to_redate(earlier, run))


def _how_to_redate(earlier: EarlierRuns, name: str) -> str:
    as_found, as_left = earlier.as_found, earlier.as_left.runs
    run = next((run for run in (as_found, *as_left) if run.run == name), None)
    if not run or not run.start.imported or run.measured:
        return ""
    advice = (
        ". That is the day of its import: move that run out of the records folder, "
        "and import it again with --measured"
    )
    if run is as_found and as_left:
        names = ", ".join(run.run for run in as_left)
        advice += f". That starts a new job, so do the same with its as-left runs: {names}"
    return advice


def _earlier_imports(earlier: EarlierRuns, new: NewImport, records: Path) -> Iterator[RunRecord]:
    """This unit's runs that took the same readings, unless they are now of another day."""
    as_found = earlier.as_found
    for run in runs_that_imported(digest(read_bytes(new.file)), as_found.folder.parent, records):
        assert run.start.imported
        serials = {run.job.serial, new.serial} - {""}
        is_same_unit = len(serials) < 2 and run.start.simulated == as_found.start.simulated
        is_same_day_or_undated = new.measured in (None, run.began.date())
        is_same_column = run.start.imported.columns == new.columns
        if is_same_column and is_same_day_or_undated and (is_same_unit or _is_of(run, earlier)):
            yield run


def _newer_failures(
    run: RunRecord, earlier: EarlierRuns, failures: list[Failure], new: NewImport
) -> Iterator[Failure]:
    """Those that the file would clear, though `run` shows that it may be older."""
    for failure in failures:
        if failure.id not in new.ids or failure.other_run == run.run:
            continue
        is_of_as_left = failure.other_run != earlier.as_found.run
        if str(run.began.date()) < failure.day or (is_of_as_left and _is_of(run, earlier)):
            yield failure


def _is_of(run: RunRecord, job: EarlierRuns) -> bool:
    return any(run.run == other.run for other in (job.as_found, *job.as_left.runs))

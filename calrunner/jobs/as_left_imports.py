"""Keep imported readings from replacing results that came after them."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from calrunner.certifying.job_failures import failures_in, of_unread
from calrunner.certifying.job_runs import runs_that_imported
from calrunner.certifying.run_order import may_be_later
from calrunner.errors import InputError, InputWarning
from calrunner.jobs.as_left import EarlierRuns
from calrunner.parsing.text import read_bytes
from calrunner.records.entries import DeviationEntry
from calrunner.records.files import digest
from calrunner.records.job import is_same_serial
from calrunner.records.record import RunRecord


@dataclass(frozen=True)
class NewImport:
    """`ids` are the steps that it has readings for. `day` is `measured`, or else today."""

    file: Path
    columns: Mapping[str, str]
    measured: date | None
    day: date
    ids: set[str]
    serial: str


def require_newer(earlier: EarlierRuns, new: NewImport, records: Path) -> list[DeviationEntry]:
    """Raises InputError if the readings are, or may be, older than what they would replace."""
    if new.measured:
        _require_later_day(earlier, new.measured)
    deviations = []
    for first in _earlier_imports(earlier, new, records):
        day = first.began.date()
        repeated = f"{new.file}: this file was imported before, as the run {first.run}, of {day}"
        if day < new.day and not new.measured:
            raise InputError(f"{repeated}. Give the day of these readings with --measured")
        if day == new.day and (since := _measured_since(first, earlier, new)):
            raise InputError(
                f"{repeated}, and cannot replace the later results of the run {since.run}. "
                "Measure again. If these are new readings, add a column with their time"
            )
        if first.done & new.ids and (day != new.day or first.run == earlier.as_found.run):
            warnings.warn(repeated, InputWarning, stacklevel=1)
            whose = "those as found" if first.run == earlier.as_found.run else f"those of {day}"
            text = f"the readings as left come from the same file as {whose}"
            deviations.append(DeviationEntry(condition=text, reason=""))
    return deviations


def _require_later_day(earlier: EarlierRuns, measured: date) -> None:
    readable = [*failures_in(earlier.as_found), *earlier.failures]
    of_lost_runs = of_unread(earlier.as_left.unread, earlier.as_left.runs)
    days = [(earlier.as_found.run, earlier.as_found.began.date())]
    days += [(failed.origin.run, failed.day) for failed in readable]
    days += [(lost.other_run, date.fromisoformat(lost.day)) for lost in of_lost_runs if lost.day]
    for run, day in days:
        if measured < day:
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
    """The runs of this unit that took the same columns of the same file."""
    as_found = earlier.as_found
    for run in runs_that_imported(digest(read_bytes(new.file)), as_found.folder.parent, records):
        assert run.start.imported
        serial = run.job.serial
        may_be_same_unit = not serial or not new.serial or is_same_serial(serial, new.serial)
        is_same_kind = run.start.simulated == as_found.start.simulated
        is_of_unit = earlier.includes(run) or (may_be_same_unit and is_same_kind)
        if is_of_unit and _renamed(run.start.imported.columns) == _renamed(new.columns):
            yield run


def _renamed(columns: Mapping[str, str]) -> dict[str, str]:
    return {name: heading for name, heading in columns.items() if name != heading}


def _measured_since(first: RunRecord, earlier: EarlierRuns, new: NewImport) -> RunRecord | None:
    """A later run of that day, whose failure the file would clear or whose pass it would undo."""
    if not earlier.includes(first):
        return None  # as when --as-left was forgotten
    for run in earlier.as_left.runs:
        if _file_of(run) == _file_of(first) or not run.began.date() <= new.day <= run.last_day:
            continue
        is_later = not first.start.as_found or may_be_later(run, len(run.entries), first)
        would_clear = {failed.failure.id for failed in failures_in(run)}
        would_undo = {failure.id for failure in first.failures} & run.done
        if is_later and new.ids & (would_clear | would_undo):
            return run
    return None


def _file_of(run: RunRecord) -> str | None:
    return run.start.imported.sha256 if run.start.imported else None

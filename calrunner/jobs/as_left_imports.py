"""Keep imported readings from replacing results that came after them."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import NamedTuple

from calrunner.certifying.job_failures import failures_in, of_unread
from calrunner.certifying.job_runs import runs_that_imported
from calrunner.certifying.run_order import day_of, may_be_later
from calrunner.errors import InputError, InputWarning
from calrunner.jobs.as_left import EarlierRuns
from calrunner.parsing.text import read_bytes
from calrunner.records.entries import DeviationEntry, IssueEntry
from calrunner.records.files import digest
from calrunner.records.job import is_same_serial
from calrunner.records.record import RunRecord
from calrunner.records.standing import last_measured


@dataclass(frozen=True)
class NewImport:
    """`ids` are the steps that it has readings for. `day` is `measured`, or else today."""

    file: Path
    columns: Mapping[str, str]
    measured: date | None
    day: date
    ids: set[str]
    serial: str


class _File(NamedTuple):
    """`columns` are those that were read under another heading than their own."""

    sha256: str
    columns: dict[str, str]


def require_newer(earlier: EarlierRuns, new: NewImport, records: Path) -> list[DeviationEntry]:
    """Raises InputError if the readings are, or may be, older than what they would replace."""
    if new.measured:
        _require_later_day(earlier, new.measured)
    deviations = []
    for before in _earlier_imports(earlier, new, records):
        day = before.began.date()
        repeated = f"{new.file}: this file was imported before, as the run {before.run}, of {day}"
        if day < new.day and not new.measured:
            raise InputError(f"{repeated}. Give the day of these readings with --measured")
        if day > new.day and earlier.includes(before):
            # Left there, that run would clear failures that came after the readings.
            raise InputError(repeated + _how_to_redate(earlier, before.run))
        if day == new.day and (later_run := _measured_since(before, earlier, new)):
            raise InputError(
                f"{repeated}, and cannot replace the later results of the run {later_run}. "
                "Measure again. If these are new readings, add a column with their time"
            )
        is_as_found = before.run == earlier.as_found.run
        if day != new.day or is_as_found:
            warnings.warn(repeated, InputWarning, stacklevel=1)
            whose = "as found" if is_as_found else f"of the run {before.run}"
            text = f"the readings as left come from the same file as those {whose}"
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
    if not run or not run.start.imported:
        return ""
    cause = "If that day is wrong" if run.measured else "That is the day of its import. To mend it"
    if run is not as_found and not run.of_kind(IssueEntry):
        return f". {cause}, move that run out of the records folder, and import its file again"
    # A run that has a certificate must stay, and so must one that other runs are tied to.
    advice = f". {cause}, start a new job: import the as-found file again with --measured"
    if as_left:
        advice += f", and then those of its as-left runs: {', '.join(run.run for run in as_left)}"
    return advice


def _earlier_imports(earlier: EarlierRuns, new: NewImport, records: Path) -> Iterator[RunRecord]:
    """The runs of this unit that took the same columns of the same file."""
    as_found, file = earlier.as_found, _file(digest(read_bytes(new.file)), new.columns)
    for run in runs_that_imported(file.sha256, as_found.folder.parent, records):
        has_its_serial = bool(new.serial) and is_same_serial(run.job.serial, new.serial)
        is_same_kind = run.start.simulated == as_found.start.simulated
        is_of_unit = earlier.includes(run) or (has_its_serial and is_same_kind)
        if is_of_unit and _file_of(run) == file:
            yield run


def _measured_since(before: RunRecord, earlier: EarlierRuns, new: NewImport) -> str | None:
    """A later run of that day, whose failure the file would clear or whose pass it would undo."""
    if not earlier.includes(before):
        return None  # as when --as-left was forgotten
    for run in earlier.as_left.runs:
        if _file_of(run) == _file_of(before):
            continue
        would_clear = {failed.failure.id for failed in failures_in(run)}
        would_undo = {failure.id for failure in before.failures} & run.done
        for id in new.ids & (would_clear | would_undo):
            line = last_measured(run, id)
            is_later = not before.start.as_found or may_be_later(run, line, before)
            if is_later and day_of(run, line) == new.day:
                return run.run
    known = {failure.step_in_run for failure in before.failures_of_others}
    for lost in of_unread(earlier.as_left.unread, earlier.as_left.runs):
        may_be_of_day = lost.day in (None, new.day.isoformat())
        if lost.id in new.ids and may_be_of_day and lost.step_in_run not in known:
            return lost.other_run
    return None


def _file(sha256: str, columns: Mapping[str, str]) -> _File:
    return _File(sha256, {name: heading for name, heading in columns.items() if name != heading})


def _file_of(run: RunRecord) -> _File | None:
    imported = run.start.imported
    return _file(imported.sha256, imported.columns) if imported else None

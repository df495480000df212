"""The as-left runs of one job: a unit may be adjusted, and measured, more than once."""

import re
import warnings
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from calrunner.certifying.corrections import urgent_revision
from calrunner.errors import InputError, InputWarning
from calrunner.records.entries import OtherRunsEntry
from calrunner.records.files import JOURNAL
from calrunner.records.record import RunRecord, read_record
from calrunner.records.store import run_folders

# A start entry names its as-found run before its long parts, so no whole journal need be read.
_HEAD = 16_384
_LINK = re.compile(rb'"as_found": ?\{"run": ?"([^"]+)"')


@dataclass(frozen=True)
class AsLeftRuns:
    """`unread` names those that are damaged, or that another names and that have gone."""

    runs: list[RunRecord]
    unread: list[str]


def as_left_runs(as_found: str, *homes: Path) -> AsLeftRuns:
    """Those in these records folders. A simulated one says nothing of a real unit."""
    folders = {folder.name: folder for home in homes for folder in run_folders(home)}
    opened = {
        name: open_corrected(folder)
        for name, folder in sorted(folders.items())
        if _link(folder) == as_found
    }
    runs = [run for run in opened.values() if run and not _is_rehearsal(run)]
    named = {name for run in runs for e in run.of_kind(OtherRunsEntry) for name in e.lengths}
    gone = sorted(named - opened.keys())
    return AsLeftRuns(runs, [name for name, run in opened.items() if not run] + gone)


def beside(run: RunRecord) -> AsLeftRuns:
    """The other as-left runs of this one's job."""
    if not run.start.as_found:
        return AsLeftRuns([], [])
    job = as_left_runs(run.start.as_found.run, run.folder.parent)
    return AsLeftRuns([other for other in job.runs if other.run != run.run], job.unread)


def open_corrected(folder: Path) -> RunRecord | None:
    """With any verdict that an earlier release had wrong put right. None if it is damaged."""
    try:
        record = read_record(folder)
        return RunRecord(folder, record.entries, urgent_revision(record))
    except InputError as error:
        cause = str(error).partition("\n")[0]
        text = f"{cause}. That is another run of this job, and any failure in it is not counted"
        warnings.warn(text, InputWarning, stacklevel=1)
        return None


def _is_rehearsal(run: RunRecord) -> bool:
    return bool(run.simulated and run.as_found and not run.as_found.simulated)


def _link(folder: Path) -> str | None:
    with suppress(OSError), (folder / JOURNAL).open("rb") as journal:
        if link := _LINK.search(journal.read(_HEAD)):
            return link[1].decode(errors="replace")
    return None

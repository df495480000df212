"""The as-left runs of one job: a unit may be adjusted, and measured, more than once."""

import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from calrunner.certifying.corrections import urgent_revision
from calrunner.certifying.run_order import START
from calrunner.errors import InputError, InputWarning
from calrunner.records.entries import OtherRunsEntry
from calrunner.records.files import AS_FOUND, JOURNAL
from calrunner.records.opening import open_run
from calrunner.records.record import RunRecord, read_record
from calrunner.records.store import run_folders

# A start entry names its as-found run and its imported file before its long parts.
_HEAD = 16_384
_LINK = re.compile(rb'"as_found": ?\{"run": ?"([^"]+)"')
_NAME = re.compile(rb'"run": ?"([^"]+)"')


@dataclass(frozen=True)
class AsLeftRuns:
    """`unread` names those that are damaged, or have gone or been cut since another read them.

    Each comes with the most lines that another run had read of it.
    """

    runs: list[RunRecord]
    unread: dict[str, int]


def as_left_runs(as_found: str, *homes: Path) -> AsLeftRuns:
    """Those in these records folders. A simulated one says nothing of a real unit."""
    linked = [folder for folder in _folders_in(homes) if _link(folder) == as_found]
    opened = {folder.name: open_corrected(folder) for folder in linked}
    runs = [run for run in opened.values() if run and not _is_rehearsal(run)]
    lengths: dict[str, int] = {}  # the most that any run has seen of each
    for entry in (entry for run in runs for entry in run.of_kind(OtherRunsEntry)):
        for name, length in entry.lengths.items():
            lengths[name] = max(lengths.get(name, 0), length)
        for name in (*entry.unread, *(failure.other_run for failure in entry.failures)):
            lengths.setdefault(name, START)  # an entry made at issue has no lengths
    whole = [run for run in runs if len(run.entries) >= lengths.get(run.run, 0)]
    damaged = {name for name, run in opened.items() if not run}
    unread = sorted((damaged | lengths.keys()) - {run.run for run in whole})
    return AsLeftRuns(whole, {name: lengths.get(name, START) for name in unread})


def beside(run: RunRecord) -> AsLeftRuns:
    """The other as-left runs of this one's job."""
    if not run.start.as_found:
        return AsLeftRuns([], {})
    job = as_left_runs(run.start.as_found.run, run.folder.parent)
    return AsLeftRuns([other for other in job.runs if other.run != run.run], job.unread)


def runs_that_imported(sha256: str, *homes: Path) -> Iterator[RunRecord]:
    """Of any job. One that is damaged cannot be asked."""
    for folder in _folders_in(homes):
        if sha256.encode() in _head(folder):
            with suppress(InputError):
                run = read_record(folder)
                if run.start.imported and run.start.imported.sha256 == sha256:
                    yield run


def open_as_found(run: RunRecord) -> RunRecord | None:
    """The as-found run itself, which may have gone on since this one took its copy."""
    if not run.start.as_found:
        return None
    folder = run.folder.parent / run.start.as_found.run
    return open_corrected(folder) if (folder / JOURNAL).is_file() else None


def corrected(run: RunRecord) -> RunRecord:
    """With any limit or verdict that an earlier release had wrong put right."""
    return RunRecord(run.folder, run.entries, urgent_revision(run) or run.late_revision)


def open_corrected(folder: Path) -> RunRecord | None:
    """None if it is damaged."""
    try:
        run = corrected(open_run(folder))
        _ = run.as_found  # its copy may be what is damaged
        return run
    except InputError as error:
        cause = str(error).partition("\n")[0]
        text = f"{cause}. That is another run of this job, so a failure in it may be missed"
        warnings.warn(text, InputWarning, stacklevel=1)
        return None


def _is_rehearsal(run: RunRecord) -> bool:
    return bool(run.simulated and run.as_found and not run.as_found.simulated)


def _folders_in(homes: Iterable[Path]) -> list[Path]:
    by_name = {folder.name: folder for home in homes for folder in run_folders(home)}
    return [by_name[name] for name in sorted(by_name)]


def _link(folder: Path) -> str | None:
    """The name of its as-found run. If its own first line has gone, its copy of that run tells."""
    link = _LINK.search(_head(folder)) or _NAME.search(_head(folder / AS_FOUND))
    return link[1].decode(errors="replace") if link else None


def _head(folder: Path) -> bytes:
    with suppress(OSError), (folder / JOURNAL).open("rb") as journal:
        return journal.read(_HEAD)
    return b""

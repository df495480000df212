"""The other runs of one job: a unit may be adjusted, and measured as left, more than once."""

import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from calrunner.certifying.corrections import urgent_revision
from calrunner.errors import InputError, InputWarning
from calrunner.records import formats
from calrunner.records.failure import Failure
from calrunner.records.files import JOURNAL
from calrunner.records.record import RunRecord, read_record
from calrunner.records.standing import taken_back
from calrunner.records.store import run_folders

# A start entry names its as-found run before its long parts, so no whole journal need be read.
_HEAD = 16_384
_LINK = re.compile(rb'"as_found": ?\{"run": ?"([^"]+)"')


def as_left_runs(as_found: str, *homes: Path) -> list[RunRecord]:
    """Those in these records folders that follow this as-found run."""
    folders = {folder.name: folder for home in homes for folder in run_folders(home)}
    linked = [folder for _, folder in sorted(folders.items()) if _link(folder) == as_found]
    return list(filter(None, map(_corrected, linked)))


def left_failed(runs: Sequence[RunRecord]) -> list[Failure]:
    """What failed in one of them, and has not been measured again by another."""
    standing = []
    for run in runs:
        for failure in (*run.failures, *taken_back(run)):
            if not any(_repeats(other, failure, run) for other in runs if other is not run):
                standing.append(replace(failure, earlier_run=run.run))
    return standing


def unshown_failures(run: RunRecord) -> list[Failure]:
    """Failures of the job's other runs that stand, and that this as-left run knows nothing of."""
    if not (copy := run.as_found):
        return []
    home = run.folder.parent
    others = [other for other in as_left_runs(copy.run, home) if other.run != run.run]
    failures = left_failed([*others, run])
    if (home / copy.run / JOURNAL).is_file() and (as_found := _corrected(home / copy.run)):
        since = [failure for failure in as_found.failures if failure.id not in copy.done]
        failures += [replace(failure, earlier_run=copy.run) for failure in since]
    shown = run.failed_ids
    return [failure for failure in failures if failure.id not in shown]


def _repeats(run: RunRecord, failure: Failure, origin: RunRecord) -> bool:
    """Clocks cannot be trusted to put runs in order, but a run knows what failed before it."""
    if failure.id not in run.done:
        return False
    if formats.may_overclaim(run.start):  # it was told of no other run
        return run.began >= origin.began and failure.id not in run.failed_ids
    known = run.start.earlier_failures
    return any((old.id, old.earlier_run) == (failure.id, origin.run) for old in known)


def _link(folder: Path) -> str | None:
    with suppress(OSError), (folder / JOURNAL).open("rb") as journal:
        if link := _LINK.search(journal.read(_HEAD)):
            return link[1].decode(errors="replace")
    return None


def _corrected(folder: Path) -> RunRecord | None:
    try:
        record = read_record(folder)
        return RunRecord(folder, record.entries, urgent_revision(record))
    except InputError as error:
        cause = str(error).partition("\n")[0]
        text = f"{cause}. That is another run of this job, and any failure in it is not counted"
        warnings.warn(text, InputWarning, stacklevel=1)
        return None

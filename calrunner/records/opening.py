"""Open a run or one of its certificates, and refuse one whose issued end has gone."""

from dataclasses import dataclass
from pathlib import Path

from calrunner.errors import InputError
from calrunner.records.entries import (
    Entry,
    IssueEntry,
)
from calrunner.records.files import ISSUED, JOURNAL
from calrunner.records.record import RunRecord, read_record
from calrunner.records.register import Seal, seals_in
from calrunner.records.store import find_run


def unmatched_seals(folder: Path, entries: list[Entry], seals: list[Seal]) -> list[str]:
    """A chain cannot show that its own end is missing; a seal kept outside it can."""
    hashes = {entry.hash for entry in entries}
    problems = {
        seal.number: (
            f"{folder / JOURNAL}:{min(len(entries), seal.lines or 0)}: certificate {seal.number} "
            f"was issued on line {seal.lines}, which is not there: the end of the record "
            "has been cut off or rewritten"
        )
        for seal in seals
        if seal.hash and seal.hash not in hashes
    }
    return list(problems.values())


def open_run(folder: Path) -> RunRecord:
    """The record, unless a line is damaged or an issued end is missing."""
    record = read_record(folder)
    if problems := unmatched_seals(folder, record.entries, seals_in(folder / ISSUED, record.run)):
        raise InputError("\n".join(problems))
    return record


@dataclass(frozen=True)
class AskedFor:
    """A run, or one of its certificates. The `record` is as it stood when that was issued.

    `replaced_by` is the number of the last amendment. `notice` is empty unless there is a later
    state of the run.
    """

    record: RunRecord
    replaced_by: str | None = None
    notice: str = ""


def open_asked_for(name: str | Path, records: Path) -> AskedFor:
    """`name` is a run's folder or id, or a certificate's number."""
    record = open_run(find_run(name, records))
    issues = record.of_kind(IssueEntry)
    # A file system that ignores case finds the number in either.
    issue = next(
        (entry for entry in issues if entry.number.casefold() == str(name).casefold()), None
    )
    if not issue or issue is record.issue:
        return AskedFor(record)
    then = RunRecord(record.folder, record.entries[: issue.n])
    if issue is issues[-1]:
        return AskedFor(then, None, f"The run has been continued since {issue.number} was issued.")
    last = issues[-1].number
    return AskedFor(then, last, f"Certificate {issue.number} has been replaced by {last}.")

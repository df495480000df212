"""Open a run or one of its certificates, and refuse one whose issued end has gone."""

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


def open_asked_for(name: str | Path, records: Path) -> RunRecord:
    """`name` is a run's folder or id. A certificate's number gives the run as it stood then."""
    record = open_run(find_run(name, records))
    issues = record.of_kind(IssueEntry)
    for place, issue in enumerate(issues):
        # A file system that ignores case finds the number in either.
        if issue.number.casefold() == str(name).casefold() and issue is not record.issue:
            then = RunRecord(record.folder, record.entries[: issue.n])
            then.later_numbers = [later.number for later in issues[place + 1 :]]
            then.is_outdated = True
            return then
    return record

"""Open a run, and refuse one whose issued end has gone."""

from pathlib import Path

from calrunner.errors import InputError
from calrunner.records.entries import (
    Entry,
)
from calrunner.records.files import ISSUED, JOURNAL
from calrunner.records.record import RunRecord, read_record
from calrunner.records.register import Seal, seals_in


def unmatched_seals(folder: Path, entries: list[Entry], seals: list[Seal]) -> list[str]:
    """A chain cannot show that its own end is missing; a seal kept outside it can."""
    hashes = {entry.hash for entry in entries}
    found = {
        seal.number: (
            f"{folder / JOURNAL}:{min(len(entries), seal.lines or 0)}: certificate {seal.number} "
            f"was issued on line {seal.lines}, which is not there: the end of the record "
            "has been cut off or rewritten"
        )
        for seal in seals
        if seal.hash and seal.hash not in hashes
    }
    return list(found.values())


def open_run(folder: Path) -> RunRecord:
    """The record, unless a line is damaged or an issued end is missing."""
    record = read_record(folder)
    if problems := unmatched_seals(folder, record.entries, seals_in(folder / ISSUED, record.run)):
        raise InputError("\n".join(problems))
    return record

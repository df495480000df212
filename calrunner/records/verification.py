"""Check a record's hashes, and recompute every result from its raw readings."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from calrunner.errors import InputError
from calrunner.records.attempts import FIGURES, figures
from calrunner.records.files import AS_FOUND, ISSUED, JOURNAL, REGISTER, digest
from calrunner.records.journal import Entry, read_journal
from calrunner.records.record import Evaluation, evaluate_folder
from calrunner.records.register import Seal, missing_runs, read_seal, seal_files, seals_in


@dataclass
class Verification:
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    lines: int = 0
    results: int = 0
    hash: str = ""
    simulated: bool = False


def verify(folder: Path, with_files: bool = True, with_certificates: bool = True) -> Verification:
    contents, path = read_journal(folder), folder / JOURNAL
    found = Verification(list(contents.damage), lines=len(contents.entries))
    run = contents.entries[0].get("run", folder.name) if contents.entries else folder.name
    registered = seals_in(folder.parent / REGISTER, run) if with_files else []
    found.problems += _unmatched(
        folder, contents.entries, seals_in(folder / ISSUED, run) + registered
    )
    if contents.damage:
        return found
    record = Evaluation(folder, contents.entries)
    found.hash, found.simulated = contents.entries[-1]["hash"], record.simulated
    if contents.torn:
        found.notes.append(f"{path}:{found.lines + 1}: the last line is torn, as after a power cut")
    if not record.end:
        found.notes.append(
            "the run has no end: it is running, was killed, or has lost its last lines"
        )
    latest: dict[int, dict[str, Any]] = {}
    for entry in record.entries:
        where = f"{path}:{entry['n']}"
        if entry["kind"] == "result":
            latest[entry["point"]] = figures(record.recompute(entry))
            found.results += 1
            found.problems += _differences(where, "recorded", entry, latest[entry["point"]])
        elif entry["kind"] == "issue":
            for stated, (_, now) in zip(entry["results"], sorted(latest.items()), strict=False):
                found.problems += _differences(where, "issued", stated, now)
        files = [entry.get("waveform"), entry.get("imported"), *entry.get("lab_files", {}).values()]
        for attached in filter(None, files):
            if with_files and not _is_intact(folder, attached):
                found.problems.append(f"{where}: {attached['file']} is missing or has been changed")
    if with_files and with_certificates:
        _check_certificates(record, registered, found)
        found.notes += missing_runs(folder.parent)
    if linked := record.start["as_found"]:
        before = verify(folder / AS_FOUND, with_files=False)
        found.problems += before.problems
        if not before.problems and before.hash != linked["hash"]:
            found.problems.append(f"{folder / AS_FOUND}: not the as-found run that was linked")
    return found


def _is_intact(folder: Path, attached: dict[str, str]) -> bool:
    file = folder / attached["file"]
    return file.is_file() and digest(file.read_bytes()) == attached["sha256"]


def _differences(where: str, how: str, stated: Entry, now: dict[str, Any]) -> Iterator[str]:
    for key in FIGURES:
        then = stated[key]
        if isinstance(then, float) and isinstance(now[key], float):
            # Another machine's arithmetic may differ in the last bits, never in a shown digit.
            margin = 1e-6 * now["u"] if key in ("value", "error") else 0.0
            same = math.isclose(then, now[key], rel_tol=1e-6 * (not margin), abs_tol=margin)
        else:
            same = then == now[key]
        if not same:
            yield f"{where}: {now['label']}: {key} was {how} as {then}, but comes to {now[key]}"


def _check_certificates(record: Evaluation, registered: list[Seal], found: Verification) -> None:
    folder, numbers = record.folder, [entry["number"] for entry in record.of_kind("issue")]
    again = "run 'calrunner issue' again to finish it"
    for number in numbers:
        own, listed = map(read_seal, seal_files(folder, number))
        pdf = folder / ISSUED / f"{number}.pdf"
        hashes = {seal.pdf_sha256 for seal in (own, listed) if seal and seal.run == record.run}
        hashes.discard(None)
        if hashes and not (pdf.is_file() and hashes == {digest(pdf.read_bytes())}):
            found.problems.append(f"{pdf}: this issued certificate is missing or has been changed")
        elif not pdf.is_file():
            found.problems.append(f"{pdf}: this issued certificate is missing; {again}")
        elif not (own and own.hash) or (listed and listed.run == record.run and not listed.hash):
            found.problems.append(f"{folder / ISSUED}: {number} has not been sealed; {again}")
        elif not hashes:
            found.notes.append(f"the seal of {number} has no hash of its PDF, which is not checked")
        unlisted = f"certificate {number} is not in the register {folder.parent / REGISTER}"
        if listed and listed.run != record.run:
            found.problems.append(f"{unlisted}, which gives that number to the run {listed.run}")
        elif not listed and (folder.parent / REGISTER).is_dir():
            found.problems.append(f"{unlisted}; 'calrunner issue' enters it again")
        elif not listed:
            found.notes.append("there is no register beside this run to compare its seal with")
    for claim in (seal for seal in registered if not seal.hash and seal.number not in numbers):
        if claim.number > max(numbers, default=""):
            found.problems.append(f"{folder}: the issue of {claim.number} was cut short; {again}")
        else:
            found.notes.append(f"the number {claim.number} was claimed for it, and never used")


def _unmatched(folder: Path, entries: list[Entry], seals: list[Seal]) -> list[str]:
    """A chain cannot show that its own end is missing; a seal kept outside it can."""
    hashes = {entry["hash"] for entry in entries}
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


def open_run(folder: Path) -> Evaluation:
    """The record, unless a line is damaged or an issued end is missing."""
    record = evaluate_folder(folder)
    if problems := _unmatched(folder, record.entries, seals_in(folder / ISSUED, record.run)):
        raise InputError("\n".join(problems))
    return record

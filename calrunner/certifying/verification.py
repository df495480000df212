"""Check a record's hashes, and recompute every result from its raw readings."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from calrunner.certifying.corrections import CorrectedResult, differences, review
from calrunner.certifying.overclaims import overclaims
from calrunner.records.entries import (
    CorrectionEntry,
    Figures,
    IssueEntry,
    ReadingEntry,
    ResultEntry,
    StartEntry,
    TakenBackEntry,
)
from calrunner.records.files import AS_FOUND, CERTIFICATE, ISSUED, JOURNAL, REGISTER, digest
from calrunner.records.journal import read_journal
from calrunner.records.opening import unmatched_seals
from calrunner.records.record import RunRecord
from calrunner.records.register import Seal, missing_runs, read_seal, seal_files, seals_in
from calrunner.records.stored import figures, stored


@dataclass
class Verification:
    """`corrections` are sound results that this version would give otherwise."""

    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    corrections: list[CorrectedResult] = field(default_factory=list)
    lines: int = 0
    results: int = 0
    hash: str = ""
    simulated: bool = False

    def as_json(self) -> dict[str, Any]:
        corrections = [
            {
                "label": change.label,
                "text": change.text,
                "recorded": change.recorded and change.recorded.model_dump(),
                "corrected": change.corrected and change.corrected.model_dump(),
            }
            for change in self.corrections
        ]
        return {"ok": not self.problems} | vars(self) | {"corrections": corrections}


def verify(folder: Path, as_issued: RunRecord | None = None) -> Verification:
    """The whole record. The hash and the corrections are those of `as_issued`, if it is given."""
    outcome, record = check_journal(folder)
    if not record:
        return outcome
    _check_certificates(record, seals_in(folder.parent / REGISTER, record.run), outcome)
    outcome.notes += missing_runs(folder.parent)
    if outcome.problems:
        return outcome
    outcome.problems += _swapped_copy(record)
    record = as_issued or record
    outcome.hash = record.hash
    for state, run in record.runs:
        reviewed = review(run)
        outcome.notes += reviewed.notes
        for change in reviewed.changes:
            text = f"{state}: {change.text}" if state else change.text
            outcome.corrections.append(replace(change, text=text))
    outcome.notes += dict.fromkeys(overclaims(record))
    return outcome


def _swapped_copy(record: RunRecord) -> list[str]:
    """certificate.pdf is the file that people open. A draft has no hash to hold it against."""
    copy = record.folder / CERTIFICATE
    if not record.issue or not copy.is_file():
        return []
    number = record.issue.number
    if copy.read_bytes() == (record.folder / ISSUED / f"{number}.pdf").read_bytes():
        return []
    return [f"{copy}: this is not certificate {number}; 'calrunner report' puts that back"]


def check_journal(folder: Path, is_copy: bool = False) -> tuple[Verification, RunRecord | None]:
    """All but its certificates. The record is None if it cannot be read."""
    contents, path = read_journal(folder), folder / JOURNAL
    entries = contents.entries
    outcome = Verification(list(contents.damage), lines=len(entries))
    run = entries[0].run if entries and isinstance(entries[0], StartEntry) else folder.name
    seals = seals_in(folder / ISSUED, run) + seals_in(folder.parent / REGISTER, run)
    outcome.problems += unmatched_seals(folder, entries, seals)
    if contents.damage:
        return outcome, None
    record = RunRecord(folder, entries)
    outcome.hash, outcome.simulated = record.hash, record.simulated
    if contents.torn:
        outcome.notes.append(
            f"{path}:{outcome.lines + 1}: the last line is torn, as after a power cut"
        )
    if not record.end:
        outcome.notes.append(
            "the run has no end: it is running, was killed, or has lost its last lines"
        )
    outcome.results = len(record.of_kind(ResultEntry))
    if not is_copy:
        outcome.problems += _missing_files(record)
    if linked := record.start.as_found:
        before, _ = check_journal(folder / AS_FOUND, is_copy=True)
        if not before.problems and before.hash != linked.hash:
            before.problems.append(f"{folder / AS_FOUND}: not the as-found run that was linked")
        outcome.problems += before.problems
        if before.problems:
            return outcome, None
    outcome.problems += _wrong_results(record)
    return outcome, record


def _missing_files(record: RunRecord) -> Iterator[str]:
    start = record.start
    files = [(1, file) for file in (start.imported, *start.lab_files.values()) if file]
    files += [(entry.n, entry.waveform) for entry in record.of_kind(ReadingEntry) if entry.waveform]
    for line, attached in files:
        file, where = record.folder / attached.file, f"{record.folder / JOURNAL}:{line}"
        if not file.is_file() or digest(file.read_bytes()) != attached.sha256:
            yield f"{where}: {attached.file} is missing or has been changed"


def _wrong_results(record: RunRecord) -> Iterator[str]:
    """Each result by the plan that was in force when it was recorded."""
    ends = [entry.n - 1 for entry in record.of_kind(CorrectionEntry)] + [len(record.entries)]
    states = [RunRecord(record.folder, record.entries[:end]) for end in ends]
    state = states.pop(0)
    latest: dict[int, Figures] = {}
    for entry in record.entries:
        where = f"{record.folder / JOURNAL}:{entry.n}"
        results = []
        if isinstance(entry, ResultEntry):
            results = [entry]
        elif isinstance(entry, CorrectionEntry):
            state = states.pop(0)
            results = entry.own.results if entry.own else []
            if entry.as_found:
                for result in entry.as_found.results:
                    assert state.as_found
                    yield from _wrong_result(where, state.as_found, result)
        elif isinstance(entry, TakenBackEntry):
            latest.pop(entry.point, None)
        elif isinstance(entry, IssueEntry):
            for stated, (_, recorded) in zip(entry.results, sorted(latest.items()), strict=False):
                yield from _differing(where, "issued", stated, recorded)
        for result in results:
            latest[result.point] = result
            yield from _wrong_result(where, state, result)


def _wrong_result(where: str, record: RunRecord, result: ResultEntry) -> list[str]:
    now = record.recompute(result)
    problems = list(_differing(where, "recorded", result, figures(now)))
    if problems or _has_same_numbers(result.whole or {}, stored(now), 1e-6 * now.u):
        return problems
    return [f"{where}: {result.label}: its budget does not follow from its readings"]


def _differing(where: str, how: str, stated: Figures, now: Figures) -> Iterator[str]:
    for key in differences(stated, now):
        old, new = getattr(stated, key), getattr(now, key)
        yield f"{where}: {now.label}: {key} was {how} as {old}, but comes to {new}"


def _has_same_numbers(then: Any, now: Any, margin: float) -> bool:
    """Words may be put otherwise by a later version, and keys added."""
    if isinstance(then, dict) and isinstance(now, dict):
        keys = then.keys() - {"warnings", "cautions", "source", "tolerance_source"}
        return all(_has_same_numbers(then[key], now.get(key), margin) for key in keys)
    if isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        return all(_has_same_numbers(old, new, margin) for old, new in zip(then, now, strict=True))
    if isinstance(then, float) and isinstance(now, float):
        return math.isclose(then, now, rel_tol=1e-6, abs_tol=margin)
    return bool(then == now)


def _check_certificates(record: RunRecord, registered: list[Seal], outcome: Verification) -> None:
    folder, numbers = record.folder, [entry.number for entry in record.of_kind(IssueEntry)]
    again = "run 'calrunner issue' again to finish it"
    for number in numbers:
        own, listed = map(read_seal, seal_files(folder, number))
        pdf = folder / ISSUED / f"{number}.pdf"
        hashes = {seal.pdf_sha256 for seal in (own, listed) if seal and seal.run == record.run}
        hashes.discard(None)
        if hashes and not (pdf.is_file() and hashes == {digest(pdf.read_bytes())}):
            outcome.problems.append(
                f"{pdf}: this issued certificate is missing or has been changed"
            )
        elif not pdf.is_file():
            outcome.problems.append(f"{pdf}: this issued certificate is missing; {again}")
        elif not (own and own.hash) or (listed and listed.run == record.run and not listed.hash):
            outcome.problems.append(f"{folder / ISSUED}: {number} has not been sealed; {again}")
        elif not hashes:
            outcome.notes.append(
                f"the seal of {number} has no hash of its PDF, which is not checked"
            )
        unlisted = f"certificate {number} is not in the register {folder.parent / REGISTER}"
        if listed and listed.run != record.run:
            outcome.problems.append(f"{unlisted}, which gives that number to the run {listed.run}")
        elif not listed and (folder.parent / REGISTER).is_dir():
            outcome.problems.append(f"{unlisted}; 'calrunner issue' enters it again")
        elif not listed:
            outcome.notes.append("there is no register beside this run to compare its seal with")
    for claim in (seal for seal in registered if not seal.hash and seal.number not in numbers):
        if claim.number > max(numbers, default=""):
            outcome.problems.append(f"{folder}: the issue of {claim.number} was cut short; {again}")
        else:
            outcome.notes.append(f"the number {claim.number} was claimed for it, and never used")

"""Check a record's hashes, and recompute every result from its raw readings."""

import json
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from calrunner.errors import InputError
from calrunner.records.attempts import FIGURES, figures
from calrunner.records.journal import FILE, Entry, digest, read_journal
from calrunner.records.record import AS_FOUND, Evaluation, evaluate_folder
from calrunner.records.store import REGISTER

SEALS = "issued"  # in the run's folder


@dataclass
class Verification:
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    lines: int = 0
    results: int = 0
    hash: str = ""
    simulated: bool = False


def verify(folder: Path, with_files: bool = True) -> Verification:
    contents, path = read_journal(folder), folder / FILE
    found = Verification(list(contents.damage), lines=len(contents.entries))
    found.problems += _broken_seals(folder, contents.entries)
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


def _broken_seals(folder: Path, entries: list[Entry]) -> list[str]:
    registered = (folder.parent / REGISTER).glob("*.json") if folder.name != AS_FOUND else ()
    return _unmatched(folder, entries, [*(folder / SEALS).glob("*.json"), *registered])


def _unmatched(folder: Path, entries: list[Entry], seals: Iterable[Path]) -> list[str]:
    """A chain cannot show that its own end is missing; a seal kept outside it can."""
    hashes, found = {entry["hash"] for entry in entries}, {}
    run = entries[0].get("run", folder.name) if entries else folder.name
    for file in seals:
        try:
            seal = json.loads(file.read_bytes())
        except ValueError:  # a number that another bench is claiming just now
            continue
        if seal.get("run") == run and "hash" in seal and seal["hash"] not in hashes:
            found[seal["number"]] = (
                f"{folder / FILE}:{min(len(entries), seal['lines'])}: certificate {seal['number']} "
                f"was issued on line {seal['lines']}, which is not there: the end of the record "
                "has been cut off or rewritten"
            )
    return list(found.values())


def open_run(folder: Path) -> Evaluation:
    """The record, unless a line is damaged or an issued end is missing."""
    record = evaluate_folder(folder)
    if problems := _unmatched(folder, record.entries, (folder / SEALS).glob("*.json")):
        raise InputError("\n".join(problems))
    return record

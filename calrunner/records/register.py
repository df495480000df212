"""Certificate numbers and their seals, kept in the register and again in the run's folder.

A seal begins as a claim, with only its number and run. When the certificate has been issued it
also holds the hashes of the journal's line and of the PDF.
"""

import json
import os
import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import asdict, dataclass, fields
from itertools import count
from pathlib import Path

from calrunner.records.files import ISSUED, JOURNAL, REGISTER, create_file, replace_file


@dataclass(frozen=True)
class Seal:
    number: str
    run: str
    lines: int | None = None
    hash: str | None = None
    pdf_sha256: str | None = None

    def as_bytes(self) -> bytes:
        stated = {key: value for key, value in asdict(self).items() if value is not None}
        return json.dumps(stated, indent=2).encode() + b"\n"


def read_seal(file: Path) -> Seal | None:
    with suppress(OSError, ValueError, TypeError, AttributeError):
        data = json.loads(file.read_bytes())
        return Seal(*(data.get(field.name) for field in fields(Seal)))
    return None


def seals_in(folder: Path, run: str) -> list[Seal]:
    seals = map(read_seal, sorted(folder.glob("*.json")))
    return [seal for seal in seals if seal and seal.run == run]


def seal_files(folder: Path, number: str) -> tuple[Path, Path]:
    """In the run's folder, and in the register."""
    return folder / ISSUED / f"{number}.json", folder.parent / REGISTER / f"{number}.json"


def save_seal(folder: Path, seal: Seal) -> None:
    for file in seal_files(folder, seal.number):
        existing = read_seal(file)
        if not existing or (existing.run == seal.run and not existing.hash):
            replace_file(file, seal.as_bytes())


def claim_number(records: Path, run: str, prefix: str) -> str:
    register, pattern = records / REGISTER, re.compile(rf"{re.escape(prefix)}(\d+)\.json")
    # The runs know their numbers too, should the register have lost some.
    files = [*register.glob("*.json"), *records.glob(f"*/{ISSUED}/*.json")]
    used = [int(match[1]) for file in files if (match := pattern.fullmatch(file.name))]
    for serial in count(max(used, default=0) + 1):
        number = f"{prefix}{serial:04d}"
        if create_file(register / f"{number}.json", Seal(number, run).as_bytes()):
            break
    return number


def missing_runs(records: Path, known: Collection[str] = ()) -> list[str]:
    """The register's certificates whose run has gone. `known`, in lower case, have not."""
    problems = []
    with suppress(OSError):
        for name in sorted(os.listdir(records / REGISTER)):
            if not name.endswith(".json") or name[:-5].casefold() in known:
                continue
            seal = read_seal(records / REGISTER / name)
            if seal and not (records / str(seal.run) / JOURNAL).is_file():
                problems.append(missing_run(records, seal.number, seal.run))
    return problems


def missing_run(records: Path, number: str, run: str) -> str:
    return (
        f"{records / REGISTER / number}.json: the register lists certificate {number}, but its "
        f"run {run} is missing from {records}; restore it from a backup"
    )

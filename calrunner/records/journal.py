"""An append-only file of JSON lines, each holding its own hash and that of the line before."""

import hashlib
import json
import os
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from filelock import FileLock, Timeout

from calrunner.errors import CalrunnerError, InputError

FORMAT = 1
FILE = "journal.jsonl"

Entry = dict[str, Any]
_HASH = re.compile(rb', "hash": "([0-9a-f]{64})"\}$')


@dataclass(frozen=True)
class Contents:
    """`torn` is an unfinished last line. `damage` names each line that breaks the chain."""

    entries: list[Entry]
    torn: bytes
    damage: list[str]


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def read_journal(folder: Path) -> Contents:
    path = folder / FILE
    try:
        lines = path.read_bytes().split(b"\n")
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    _check_format(lines[0], path)
    entries: list[Entry] = []
    damage, torn = [], b""
    previous: Entry | None = {"n": 0, "hash": None}
    for number, line in enumerate(lines, 1):
        entry = _parse(line.rstrip(b"\r"))
        if entry is None and number == len(lines):
            torn = line
        elif entry is None:
            damage.append(f"{path}:{number}: this line has been edited: it does not match its hash")
        else:
            if previous and (problem := _break(previous, entry)):
                damage.append(f"{path}:{number}: {problem}")
            entries.append(entry)
        previous = entry
    if not damage and not entries:
        damage.append(f"{path}:1: the journal is empty")
    return Contents(entries, torn, damage)


def _check_format(first_line: bytes, path: Path) -> None:
    """Before anything else, because a later format may hash its lines differently."""
    try:
        version = json.loads(first_line).get("format")
    except (ValueError, AttributeError):
        return
    if isinstance(version, int) and version > FORMAT:
        raise InputError(
            f"{path}:1: this record has format {version}, and this calrunner reads formats up "
            f"to {FORMAT}. Install a newer calrunner to open it"
        )


def _parse(line: bytes) -> Entry | None:
    stated = _HASH.search(line[-80:])
    if not stated or digest(line[: -len(stated[0])] + b"}") != stated[1].decode():
        return None
    entry: Entry = json.loads(line)
    return entry


def _break(previous: Entry, entry: Entry) -> str | None:
    if entry["n"] != previous["n"] + 1:
        return (
            f"entry {entry['n']} stands where entry {previous['n'] + 1} should: "
            "lines have been removed, added or reordered"
        )
    if entry["prev"] != previous["hash"]:
        return "the line before this one has been replaced"
    return None


class Journal:
    """The one writer of a run's folder. An entry is on the disk before `write` returns."""

    def __init__(self, folder: Path) -> None:
        self.folder, self._failed = folder, False
        self._lock = FileLock(folder / ".lock", timeout=0)
        try:
            self._lock.acquire()
        except Timeout:
            raise CalrunnerError(f"{folder}: another calrunner is writing this run") from None
        try:
            exists = (folder / FILE).exists()
            contents = read_journal(folder) if exists else Contents([], b"", [])
            if contents.damage:
                raise InputError("\n".join(contents.damage))
            self.entries, self.torn = contents.entries, contents.torn
            self._file = (folder / FILE).open("a+b", buffering=0)
            self._mend()
        except BaseException:
            self._lock.release()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()
        self._lock.release()

    def write(self, kind: str, time: str, operator: str, **facts: object) -> Entry:
        last: Entry = self.entries[-1] if self.entries else {"n": 0, "hash": None}
        entry = {"n": last["n"] + 1, "time": time, "operator": operator, "kind": kind, **facts}
        if self.torn:
            entry["torn"], self.torn = self.torn.decode(errors="backslashreplace"), b""
        text = json.dumps(entry | {"prev": last["hash"]}, ensure_ascii=False, allow_nan=False)
        body = text.encode(errors="replace")
        line = body[:-1] + f', "hash": "{digest(body)}"}}\n'.encode()
        try:
            # After a failure the last line may be torn, and nothing may follow it.
            if self._failed or self._file.write(line) != len(line):
                raise OSError(0, "the disk is full")
            os.fsync(self._file.fileno())
        except OSError as error:
            self._failed = True
            raise _cannot_write(self.folder / FILE, error) from error
        self.entries.append(json.loads(line))
        return self.entries[-1]

    def attach(self, name: str, content: bytes) -> dict[str, str]:
        """Keep a file beside the journal; an entry then vouches for it by the result."""
        write_file(self.folder / name, content)
        return {"file": name, "sha256": digest(content)}

    def _mend(self) -> None:
        """A torn line moves into the next entry, so that the journal stays one entry a line."""
        size = self._file.seek(0, os.SEEK_END) - len(self.torn)
        self._file.truncate(size)
        self._file.seek(max(size - 1, 0))
        if size and self._file.read(1) != b"\n":
            self._file.write(b"\n")


def write_file(path: Path, content: bytes) -> None:
    """All or nothing, so that a full disk spoils no earlier file of that name."""
    partial = path.with_name(f".{path.name}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        with suppress(OSError):
            partial.unlink()
        raise _cannot_write(path, error) from error


def _cannot_write(path: Path, error: OSError) -> CalrunnerError:
    return CalrunnerError(f"{path}: cannot be written: {error.strerror}")

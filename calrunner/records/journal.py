"""An append-only file of JSON lines, each holding its own hash and that of the line before."""

import json
import os
import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self, TypeVar, cast

from filelock import FileLock, Timeout

from calrunner.errors import CalrunnerError, InputError
from calrunner.records.entries import Attachment, EndEntry, Entry, parse_entry
from calrunner.records.files import JOURNAL, cannot_write, digest, replace_file
from calrunner.records.rescue import rescue

FORMAT = 3

E = TypeVar("E", bound=Entry)
_BEGINNING = Entry(kind="")
_FORMAT = re.compile(rb'"format": ?(\d+)')
_HASH = re.compile(rb', "hash": "([0-9a-f]{64})"\}$')


@dataclass(frozen=True)
class Contents:
    """`torn` is an unfinished last line. `damage` names each line that breaks the chain."""

    entries: list[Entry]
    torn: bytes
    damage: list[str]


def read_journal(folder: Path) -> Contents:
    path = folder / JOURNAL
    try:
        lines = path.read_bytes().split(b"\n")
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    _check_format(lines[0], path)
    entries: list[Entry] = []
    damage, torn = [], b""
    previous: Entry | None = _BEGINNING
    for number, line in enumerate(lines, 1):
        try:
            entry = _parse(line.rstrip(b"\r"))
        except ValueError:
            raise InputError(
                f"{path}:{number}: this calrunner cannot read this entry; a newer one may"
            ) from None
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
    stated = _FORMAT.search(first_line)
    if stated and (version := int(stated[1])) > FORMAT:
        raise InputError(
            f"{path}:1: this record has format {version}, and this calrunner reads formats up "
            f"to {FORMAT}. Install a newer calrunner to open it"
        )


def _parse(line: bytes) -> Entry | None:
    stated = _HASH.search(line[-80:])
    if not stated or digest(line[: -len(stated[0])] + b"}") != stated[1].decode():
        return None
    return parse_entry(line)


def _break(previous: Entry, entry: Entry) -> str | None:
    if entry.n != previous.n + 1:
        return (
            f"entry {entry.n} stands where entry {previous.n + 1} should: "
            "lines have been removed, added or reordered"
        )
    if (entry.prev or "") != previous.hash:
        return "the line before this one has been replaced"
    return None


class Journal:
    """The one writer of a run's folder. An entry is on the disk before `write` returns.

    After a failure every `write` raises, but is remembered. With `rescue`, the whole record is
    then saved elsewhere on leaving, by when the sources are off.
    """

    def __init__(self, folder: Path, rescue: bool = False) -> None:
        self.folder, self._path, self._rescues = folder, folder / JOURNAL, rescue
        self._failure: CalrunnerError | None = None
        self._lock = FileLock(folder / ".lock", timeout=0)
        try:
            self._lock.acquire()
        except Timeout:
            raise CalrunnerError(f"{folder}: another calrunner is writing this run") from None
        try:
            contents = read_journal(folder) if self._path.exists() else Contents([], b"", [])
            if contents.damage:
                raise InputError("\n".join(contents.damage))
            self.entries, self.torn = contents.entries, contents.torn
            self._attached = _files_in(folder) if rescue else {}
            self._file = self._path.open("a+b", buffering=0)
            self._content = bytearray(self._mend())
            self._modified = self._path.stat().st_mtime_ns
        except BaseException:
            self._lock.release()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        with suppress(OSError):
            self._file.close()
        with suppress(OSError):
            self._lock.release()
        if self._failure and self._rescues and self.entries:
            saved = rescue(self.folder, {JOURNAL: bytes(self._content)} | self._attached)
            raise CalrunnerError(f"{self._failure}\n{saved}")

    def write(self, entry: E, time: str, operator: str, **attempt: int) -> E:
        """Returns the entry as it will be read."""
        last = self.entries[-1] if self.entries else _BEGINNING
        facts = {"n": last.n + 1, "time": time, "operator": operator, "kind": entry.kind}
        facts |= attempt | entry.model_dump(exclude_unset=True)
        if self.torn:
            facts["torn"] = self.torn.decode(errors="backslashreplace")
            self.torn = b""
        facts["prev"] = last.hash or None
        text = json.dumps(facts, ensure_ascii=False, allow_nan=False)
        body = text.encode(errors="replace")
        line = body[:-1] + f', "hash": "{digest(body)}"}}\n'.encode()
        # After a failure the last line may be torn, and nothing may follow it.
        self._failure = self._failure or self._lost_file(entry) or self._append(line)
        self._content += line
        self.entries.append(parse_entry(line))
        if self._failure:
            raise self._failure
        return cast(E, self.entries[-1])

    def attach(self, name: str, content: bytes) -> Attachment:
        """Keep a file beside the journal. The entry that vouches for it raises any failure."""
        self._attached[name] = content
        try:
            self._failure = self._failure or self._displacement()
            if not self._failure:
                replace_file(self.folder / name, content)
        except CalrunnerError as error:
            self._failure = error
        return Attachment(file=name, sha256=digest(content))

    def _append(self, line: bytes) -> CalrunnerError | None:
        if displaced := self._displacement():
            return displaced
        try:
            while line:  # the write after a short one says what is wrong
                line = line[self._file.write(line) :]
            os.fsync(self._file.fileno())
            self._modified = self._path.stat().st_mtime_ns
        except OSError as error:
            return cannot_write(self._path, error)
        return None

    def _lost_file(self, entry: Entry) -> CalrunnerError | None:
        """The newest at each entry, and all of them at the end."""
        names = list(self._attached)
        for name in names if isinstance(entry, EndEntry) else names[-1:]:
            if not os.path.exists(self.folder / name):
                return CalrunnerError(f"{self.folder / name}: has gone during the run")
        return None

    def _displacement(self) -> CalrunnerError | None:
        """An open file goes on taking lines after it has been deleted or replaced."""
        try:
            on_disk = self._path.stat()
            is_ours = os.path.samestat(on_disk, os.fstat(self._file.fileno()))
            has_same_size = on_disk.st_size == len(self._content)
            is_untouched = has_same_size and on_disk.st_mtime_ns == self._modified
            if is_ours and (is_untouched or self._path.read_bytes() == self._content):
                return None
        except OSError as error:
            return CalrunnerError(f"{self._path}: has gone during the run: {error.strerror}")
        return CalrunnerError(f"{self._path}: another program has replaced or changed it")

    def _mend(self) -> bytes:
        """A torn line moves into the next entry, so that the journal stays one entry a line."""
        if self.torn:
            self._file.truncate(self._file.seek(0, os.SEEK_END) - len(self.torn))
        self._file.seek(0)
        content = self._file.readall()
        if content and not content.endswith(b"\n"):
            self._file.write(b"\n")
            content += b"\n"
        return content


def _files_in(folder: Path) -> dict[str, bytes]:
    kept = [*folder.glob("*/*"), *folder.glob("imported.*")]
    return {
        file.relative_to(folder).as_posix(): file.read_bytes() for file in kept if file.is_file()
    }

"""One run to a bench at a time, and what that run has switched on.

VISA's own locks are ignored by most links. So each run keeps a claim in a folder that every
account of the computer shares, and that outlasts a restart. The operating system frees the locks
of a process that dies; its claim stays for as long as a source may be live.
"""

import json
import os
import random
import secrets
import socket
import subprocess
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path

from filelock import FileLock, Timeout
from platformdirs import site_data_path

from calrunner.definitions.equipment import Equipment
from calrunner.errors import BenchFault, CalrunnerError
from calrunner.parsing.addresses import canonical
from calrunner.records.files import replace_file
from calrunner.safety.holder import Holder
from calrunner.safety.standby import SourceLink, alarm_text

RUNNER, GUARDIAN = "runner", "guardian"
_GUARDIAN_TIME = 45.0  # that it may need for sources that do not answer
_WINDOWS_USERS = "*S-1-5-32-545"


@dataclass
class Claim:
    """`keys` are the bench's file and addresses. `live` are the units that may be on.

    `pid` is the runner's, for a person to read. Nothing is done to a process on a claim's word.
    """

    token: str
    keys: list[str]
    sources: list[SourceLink]
    live: list[str]
    run: str = ""
    pid: int | None = None

    @property
    def live_sources(self) -> list[SourceLink]:
        return [source for source in self.sources if source.unit in self.live]

    def lock(self, holder: str) -> FileLock:
        return FileLock(self._file(holder), timeout=0, mode=0o666)

    def is_held_by(self, holder: str) -> bool:
        try:
            if self._file(holder).exists():
                with self.lock(holder):
                    pass
        except (Timeout, PermissionError):
            return True
        return False

    @property
    def is_held(self) -> bool:
        return self.is_held_by(RUNNER) or self.is_held_by(GUARDIAN)

    @property
    def holder(self) -> Holder:
        run = Path(self.run).name
        if self.is_held_by(RUNNER):
            return Holder(run, self.pid)
        return Holder(run, None, only_guardian=True)  # that number may be another process's by now

    def request_stop(self) -> None:
        replace_file(self._file("stop"), b"")

    @property
    def stop_is_requested(self) -> bool:
        return os.path.exists(self._file("stop"))

    def save(self) -> None:
        replace_file(self._file("json"), json.dumps(asdict(self)).encode(), mode=0o666)

    def name_run(self, folder: Path) -> None:
        """At once, so that whoever is refused the bench can be told which run has it."""
        self.run = str(folder)
        with suppress(CalrunnerError):  # the next save, which must succeed, will say why
            self.save()

    def reload(self) -> None:
        """A claim that has gone left nothing live."""
        on_disk = _read(self._file("json"))
        self.live = on_disk.live if on_disk else []

    def settle(self, live: Iterable[str]) -> None:
        """Once its run is over: keep it only if something may still be live."""
        self.live = list(live)
        with suppress(OSError, CalrunnerError):
            if self.live:
                return self.save()
            for kind in ("json", "stop", RUNNER, GUARDIAN):
                self._file(kind).unlink(missing_ok=True)
        return None

    def _file(self, kind: str) -> Path:
        return claims_folder() / f"{self.token}.{kind}"


@cache
def claims_folder() -> Path:
    """Not the folder for temporary files, which each account and each shell may move."""
    if sys.platform == "win32":
        return site_data_path("calrunner", appauthor=False) / "benches"
    return Path("/var/tmp/calrunner")


def claims_on(equipment: Equipment) -> list[Claim]:
    """Every claim that shares an instrument with this bench, whichever file describes it."""
    claims = list(filter(None, map(_read, claims_folder().glob("*.json"))))
    keys = set(_keys(equipment)) if claims else set()
    return [claim for claim in claims if keys.intersection(claim.keys)]


def holders_of(equipment: Equipment) -> list[Holder]:
    return [claim.holder for claim in claims_on(equipment) if claim.is_held]


def left_live(equipment: Equipment) -> str:
    """The alarm about sources that a run left behind, with nothing to watch them."""
    claims = [claim for claim in claims_on(equipment) if claim.live and not claim.is_held]
    names = dict.fromkeys(source.name for claim in claims for source in claim.live_sources)
    runs = ", ".join(Path(claim.run).name for claim in claims)
    return f"{alarm_text(names)} It was left so by the run {runs}." if names else ""


@contextmanager
def bench_lock(equipment: Equipment, sources: Sequence[SourceLink]) -> Iterator[Claim]:
    claim = Claim(secrets.token_hex(8), _keys(equipment), list(sources), [], pid=os.getpid())
    lock = claim.lock(RUNNER)
    try:
        _make_folder()
        lock.acquire()
    except OSError as error:
        raise BenchFault(f"{claims_folder()}: cannot lock the bench: {error.strerror}") from None
    try:
        _enter(claim, equipment)
        yield claim
    finally:
        lock.release()
        if not claim.live:
            claim.settle([])


def _enter(claim: Claim, equipment: Equipment) -> None:
    """Claim first and look second, so that of two runs at least one sees the other."""
    limit, meetings = time.monotonic() + _GUARDIAN_TIME, 0
    while True:
        claim.save()
        others = [other for other in claims_on(equipment) if other.token != claim.token]
        held = [other for other in others if other.is_held]
        if not held:
            break
        claim._file("json").unlink()
        meetings += any(other.is_held_by(RUNNER) for other in held)
        if meetings > 3 or time.monotonic() > limit:
            shared = next(key for key in reversed(claim.keys) if key in held[0].keys)
            raise BenchFault(_refusal(held[0], shared))
        time.sleep(random.uniform(0.02, 0.1))
    for other in others:
        other.reload()
        other.settle(other.live)


def _refusal(other: Claim, shared: str) -> str:
    holder = other.holder
    refusal = f"the bench is in use: {holder.name} holds {shared}."
    if holder.only_guardian:
        return f"{refusal} {holder.way_out}"
    if other.stop_is_requested:  # asking again would change nothing
        return f"{refusal} It was asked to stop, and has not. {holder.way_out}"
    return f"{refusal} Wait for it, or stop it with 'calrunner standby', also if it is suspended."


def _keys(equipment: Equipment) -> list[str]:
    units = equipment.bench.units.values()
    links = {
        canonical(address, _resolve) for unit in units if (address := unit.adapter or unit.address)
    }
    return [os.path.normcase(Path(equipment.bench.document.origin).resolve()), *sorted(links)]


def _resolve(host: str) -> str:
    with suppress(OSError, UnicodeError):
        return socket.gethostbyname(host)
    return host


def _read(file: Path) -> Claim | None:
    with suppress(OSError, ValueError, KeyError, TypeError):
        data = json.loads(file.read_bytes())
        sources = [SourceLink(**source) for source in data["sources"]]
        pid = data.get("pid")
        if not isinstance(pid, int) or pid <= 1:  # to 'kill', 0 and -1 mean many processes
            pid = None
        return Claim(file.stem, data["keys"], sources, data["live"], str(data["run"]), pid)
    return None


def _make_folder() -> None:
    folder = claims_folder()
    if folder.is_dir():
        return
    folder.mkdir(parents=True, exist_ok=True)
    with suppress(OSError):
        if sys.platform == "win32":
            command = ["icacls", str(folder), "/grant", f"{_WINDOWS_USERS}:(OI)(CI)M"]
            subprocess.run(command, capture_output=True, check=False)
        else:
            folder.chmod(0o777)

"""What an instrument said once of its own calibration stands until someone gives a reason."""

from contextlib import suppress
from pathlib import Path

from calrunner.definitions.bench import Bench
from calrunner.records.files import digest, replace_file

FOLDER = "complaints"


class Complaints:
    """Of one unit. `serial` stands in where the bench file has none, and then the address."""

    def __init__(self, records: Path, bench: Bench, unit: str, serial: str = "") -> None:
        entry = bench.units[unit]
        where = unit if bench.is_simulated else entry.address
        self._names = [f"{entry.model} {entry.serial or serial or where}"]
        if not entry.serial:  # it may have complained before its number was known
            self._names.append(f"{entry.model} {where}")
        mark = "SIMULATED " if bench.is_simulated else ""
        self._files = [
            records / FOLDER / f"{digest(f'{mark}{name}'.encode())[:16]}.txt"
            for name in self._names
        ]

    @property
    def standing(self) -> list[str]:
        complaints = []
        for file in self._files:
            with suppress(FileNotFoundError):
                complaints += file.read_text(encoding="utf-8").splitlines()[1:]
        return list(dict.fromkeys(complaints))

    def add(self, text: str) -> None:
        lines = dict.fromkeys([self._names[0], *self.standing, text])
        replace_file(self._files[0], "".join(f"{line}\n" for line in lines).encode())

    def settle(self) -> None:
        for file in self._files:
            file.unlink(missing_ok=True)

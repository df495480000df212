"""What an instrument said once of its own calibration stands until someone gives a reason."""

from contextlib import suppress
from pathlib import Path

from calrunner.definitions.bench import Bench
from calrunner.records.files import digest, replace_file

FOLDER = "complaints"


class Complaints:
    """Of one unit. `serial` stands in where the bench file has none, and then the address."""

    def __init__(self, records: Path, bench: Bench, unit: str, serial: str = "") -> None:
        each = bench.units[unit]
        where = unit if bench.is_simulated else each.address
        self._names = [f"{each.model} {each.serial or serial or where}"]
        if not each.serial:  # it may have complained before its number was known
            self._names.append(f"{each.model} {where}")
        mark = "SIMULATED " * bench.is_simulated
        self._files = [
            records / FOLDER / f"{digest(f'{mark}{n}'.encode())[:16]}.txt" for n in self._names
        ]

    @property
    def standing(self) -> list[str]:
        found = []
        for file in self._files:
            with suppress(FileNotFoundError):
                found += file.read_text(encoding="utf-8").splitlines()[1:]
        return list(dict.fromkeys(found))

    def add(self, text: str) -> None:
        lines = dict.fromkeys([self._names[0], *self.standing, text])
        replace_file(self._files[0], "".join(f"{line}\n" for line in lines).encode())

    def settle(self) -> None:
        for file in self._files:
            file.unlink(missing_ok=True)

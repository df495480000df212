"""Run a meter's autocalibration when it is due, and only then."""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple

from calrunner.drivers.protocols import SelfCalibrating
from calrunner.errors import InputError
from calrunner.planned.run_plan import RunPlan
from calrunner.records import entries
from calrunner.records.files import JOURNAL
from calrunner.records.record import read_record
from calrunner.records.store import run_folders
from calrunner.running.context import GO_ON, RunContext
from calrunner.running.operator import STOP, Prompt
from calrunner.running.rig import Rig

VALID_FOR = timedelta(hours=24)
VALID_WITHIN = 1.0  # kelvin
ADJUSTED_WITHIN = 5.0  # kelvin
_RUNS_SEARCHED = 30


class _AutocalNeed(NamedTuple):
    driver: SelfCalibrating
    kinds: tuple[str, ...]


class Autocal:
    """The meter knows the temperature of its last autocal but not the time; the records do."""

    def __init__(
        self, context: RunContext, rig: Rig, plan: RunPlan, disconnect: Callable[[], None]
    ):
        self._context, self._rig, self._disconnect = context, rig, disconnect
        self._needs: dict[str, _AutocalNeed] = {}
        for participant in plan.participants:
            if isinstance(driver := rig.drivers.get(participant.unit), SelfCalibrating):
                self._needs[participant.unit] = _AutocalNeed(driver, participant.autocal)
        self._waived: set[str] = set()
        self._known = self._from_records() if self._needs else []

    def forget(self, units: list[str]) -> None:
        """An autocal does not outlast a loss of power and the warm-up after it."""
        lost = [self._meter(unit) for unit in units]
        self._known = [entry for entry in self._known if entry.meter not in lost]

    def keep_valid(self) -> None:
        for unit, (driver, kinds) in self._needs.items():
            self._context.require(f"adjusted {unit}", partial(self._too_far_from_adjustment, unit))
            due = (
                [] if unit in self._waived else [kind for kind in kinds if self._is_due(unit, kind)]
            )
            if not due:
                continue
            name = self._rig.equipment.describe(unit)
            problem = f"autocalibration ({', '.join(due)}) of the {name} is due"
            question = Prompt("question", f"The {problem}.", ("run it", GO_ON, STOP), "run it")
            if self._context.ask(question) == GO_ON:
                self._context.excuse(f"the {problem}")
                self._waived.add(unit)
                continue
            self._disconnect()
            settled = self._context.clock.now()
            times = [self._rig.drivers[unit].autocal_times(kind) for kind in due]
            for place, kind in enumerate(due):
                text = f"Running ACAL {kind} on the {name}. Let it finish, even if the run stops."
                self._context.operator.tell(Prompt("notice", text))
                still_to_run = sum(running for running, _ in times[place + 1 :])
                then = still_to_run + max(to_settle for _, to_settle in times)
                self._context.count_down(times[place][0], f"ACAL {kind} of the {name}", then)
                settling = timedelta(seconds=driver.autocal(kind))
                settled = max(settled, self._context.clock.now() + settling)
                entry = entries.AutocalEntry(
                    unit=unit, meter=self._meter(unit), type=kind, settled=settled.isoformat()
                )
                self._known.append(self._context.record(entry))
        self._settle()

    def _too_far_from_adjustment(self, unit: str) -> str | None:
        driver, kinds = self._needs[unit]
        drift = max(map(driver.adjustment_drift, kinds), default=0.0)
        problem = (
            f"the {self._rig.equipment.describe(unit)} is {drift:.1f} K from the temperature of "
            f"its last adjustment, and its specification holds within {ADJUSTED_WITHIN:g} K"
        )
        return problem if drift > ADJUSTED_WITHIN else None

    def _is_due(self, unit: str, kind: str) -> bool:
        recent = any(entry.type == kind for entry in self._recent(unit))
        return not recent or self._needs[unit].driver.autocal_drift(kind) > VALID_WITHIN

    def _settle(self) -> None:
        """Also after an autocal of an earlier run that was stopped before it had settled."""
        for unit in self._needs:
            ends = [datetime.fromisoformat(entry.settled) for entry in self._recent(unit)]
            now = self._context.clock.now()
            if (left := (max(ends, default=now) - now).total_seconds()) > 1:
                name = self._rig.equipment.describe(unit)
                self._context.wait(left, f"the {name} to settle after its autocalibration")

    def _recent(self, unit: str) -> list[entries.AutocalEntry]:
        now, meter = self._context.clock.now(), self._meter(unit)
        return [
            entry
            for entry in self._known
            if entry.meter == meter and now - VALID_FOR < entry.at <= now
        ]

    def _meter(self, unit: str) -> str:
        """A customer's meter at a familiar address is still another meter."""
        entry = self._rig.equipment.bench.units[unit]
        return (
            f"{entry.model} {entry.serial or self._context.journal.folder.name} at {entry.address}"
        )

    def _from_records(self) -> list[entries.AutocalEntry]:
        now = self._context.clock.now()
        autocals = []
        # A run's name begins with its date, and a run of several days may hold a fresh autocal.
        oldest = f"{now - timedelta(days=7):%Y%m%d}"
        folders = [
            folder
            for folder in run_folders(self._context.journal.folder.parent)
            if folder.name >= oldest
        ]
        journals = [folder / JOURNAL for folder in folders if (folder / JOURNAL).exists()]
        for journal in sorted(journals, key=lambda file: file.stat().st_mtime)[-_RUNS_SEARCHED:]:
            with suppress(InputError):
                autocals += read_record(journal.parent).of_kind(entries.AutocalEntry)
        return autocals

"""The instruments of one run, remote or by hand, and the state of each source."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress

from calrunner.definitions.equipment import Equipment
from calrunner.definitions.settings import Setup
from calrunner.drivers.protocols import Driver, Meter, Source
from calrunner.errors import BenchFault
from calrunner.method.limits import is_hazardous
from calrunner.running.by_hand import HandMeter, HandSource
from calrunner.running.desk import Desk
from calrunner.running.operator import Prompt
from calrunner.running.standby import Alarm, stand_by


class Rig:
    """`drivers` also holds the bench's idle sources, which must be off when leads are moved."""

    def __init__(
        self,
        desk: Desk,
        equipment: Equipment,
        drivers: Mapping[str, Driver],
        source: str,
        require_guardian: Callable[[], None] | None,
    ) -> None:
        self._desk, self.equipment, self.drivers = desk, equipment, drivers
        self._source, self._require_guardian = source, require_guardian
        self._sources: dict[str, Source] = {
            unit: each for unit, each in drivers.items() if isinstance(each, Source)
        }
        self._by_hand: dict[str, HandMeter] = {}
        if source not in drivers:
            self._sources[source] = HandSource(desk, source, equipment.describe(source))
        self._states = dict.fromkeys(self._sources, "unknown")

    @property
    def source(self) -> Source:
        if self._source not in self._sources:
            raise BenchFault(f"the driver of the {self._name(self._source)} is not a source")
        return self._sources[self._source]

    def meter(self, unit: str) -> Meter:
        if unit not in self.drivers:
            return self._by_hand.setdefault(unit, HandMeter(self._desk, unit, self._name(unit)))
        if not isinstance(driver := self.drivers[unit], Meter):
            raise BenchFault(f"the driver of the {self._name(unit)} is not a meter")
        return driver

    def secure_idle_sources(self) -> None:
        """One that does not answer is probably switched off; a person has to see to that."""
        idle = [unit for unit in self._sources if unit != self._source]
        for unit, failure in self._stand_by(idle, tries=2).items():
            with suppress(BenchFault):
                self.drivers[unit].identify()
                raise Alarm(failure)
            self._desk.record("idle source", unit=unit, failure=failure)
            text = f"The {self._name(unit)} does not answer. Make sure that it is switched off."
            self._desk.confirm(Prompt("switch off", text, unit=unit))
            del self._sources[unit]

    def energise(self, setup: Setup) -> None:
        name = self._name(self._source)
        if is_hazardous(setup):
            text = (
                f"HAZARDOUS VOLTAGE: the {name} is about to put out {setup}. "
                "Is everyone clear of the leads and terminals?"
            )
            self._desk.confirm(Prompt("hazard", text, unit=self._source, setup=setup))
        if self._require_guardian:
            self._require_guardian()
        self._desk.stop.check()
        # Shown as live before it is, and until it is known not to be.
        self._states[self._source] = "live"
        self._record(self._source, level=str(setup), hazardous=is_hazardous(setup))
        self.source.operate()

    def rest(self) -> None:
        """Put the run's source in standby if it may have been switched on."""
        if self._states.get(self._source) == "live":
            self._require_standby([self._source])

    def make_safe(self) -> None:
        """Read standby back from every source: someone is about to touch the leads."""
        self._require_standby(list(self._sources))

    def shut_down(self) -> list[str]:
        """The names of the sources that may still be live. Never raises."""
        remote = [unit for unit in self._sources if unit in self.drivers]
        failures = stand_by({unit: self._sources[unit] for unit in remote})
        if self._source not in remote and self._states.get(self._source) == "live":
            remote.append(self._source)
            failures |= stand_by({self._source: self.source}, tries=1)
        with suppress(Exception):  # the disk may be full, or the terminal gone
            self._confirmed(unit for unit in remote if unit not in failures)
        return list(map(self._name, failures))

    def _require_standby(self, units: list[str]) -> None:
        if failures := self._stand_by(units):
            raise Alarm("\n".join(failures.values()))

    def _stand_by(self, units: list[str], tries: int = 3) -> dict[str, str]:
        """The outputs go off before anything is written or asked."""
        failures = stand_by({u: self._sources[u] for u in units if u in self.drivers}, tries)
        for unit in units:
            if unit not in self.drivers:
                self._sources[unit].standby()
        self._confirmed(unit for unit in units if unit not in failures)
        return failures

    def _confirmed(self, units: Iterable[str]) -> None:
        changed = [unit for unit in units if self._states[unit] != "standby"]
        self._states |= dict.fromkeys(changed, "standby")
        for unit in changed:
            self._record(unit)

    def _record(self, unit: str, **facts: object) -> None:
        state = self._states[unit]
        self._desk.record("output", unit=unit, name=self._name(unit), state=state, **facts)

    def _name(self, unit: str) -> str:
        return self.equipment.describe(unit)

"""The account of what a job would have done to a real unit, or to a person."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from calrunner.circuit import PortLevels
from calrunner.definitions.instrument import TimeLimit
from calrunner.definitions.names import split_port
from calrunner.notation import duration, show
from calrunner.simulator import endurance
from calrunner.simulator.state import UnitState
from calrunner.simulator.virtual_time import VirtualClock


@dataclass
class _Heating:
    """A port with a time limit. `used` adds up until it has been `idle` for a whole rest."""

    name: str
    limit: TimeLimit
    source: UnitState
    amperes: float = 0.0
    used: float = 0.0
    idle: float = 0.0


class HarmAccount:
    """`incidents` has a text for each time that something went wrong."""

    def __init__(self, units: Mapping[str, UnitState], clock: VirtualClock) -> None:
        self._units, self._clock = units, clock
        self._heating: dict[str, _Heating] = {}
        self._counted_to = clock.seconds
        self.incidents: list[str] = []

    def output_changed(
        self, source: UnitState, own: PortLevels, signals: Mapping[str, PortLevels]
    ) -> None:
        self.count_time()
        for heating in self._heating.values():
            if heating.source is source:
                heating.amperes = 0.0
        for end, signal in signals.items():
            name, port = split_port(end)
            unit, given = self._units[name], endurance.applied(source, own, signal)
            self.incidents += endurance.overloads(unit, port, given)
            if limit := unit.instrument.ports[port].time_limit:
                cold = _Heating(endurance.jack_name(unit, port), limit, source)
                heating = self._heating.setdefault(end, cold)
                heating.source, heating.amperes = source, abs(given.amperes)

    def count_time(self) -> None:
        """Called before anything can change, so the present state has held since the last call."""
        seconds, self._counted_to = self._clock.seconds - self._counted_to, self._clock.seconds
        for heating in self._heating.values():
            limit = heating.limit
            if not heating.source.output.live:
                heating.amperes = 0.0
            heating.idle = 0.0 if heating.amperes else heating.idle + seconds
            if heating.idle >= limit.rest * (1 - 1e-9):
                heating.used = 0.0
            if heating.amperes <= limit.above * (1 + 1e-9):
                continue
            was_within = heating.used <= limit.most
            heating.used += seconds
            if was_within and heating.used > limit.most:
                self.incidents.append(
                    f"more than {show(limit.above, 'A')} through {heating.name} for longer than "
                    f"its {duration(limit.most)}"
                )

    def touched(self, act: str) -> None:
        """A hand on a lead or a dial, which any output makes unsafe."""
        for source in self._live():
            self.incidents.append(f"{act} while {_output_of(source)} was on")

    def key_pressed(self, meter: UnitState) -> None:
        for source in self._live():
            unit = source.instrument.sources[source.output.function].unit
            high = {"V": endurance.HIGH_VOLTS, "A": endurance.HIGH_AMPERES}.get(unit)
            if high and abs(source.output.level) >= high:
                name = meter.instrument.name
                self.incidents.append(f"a hand was on the {name} while {_output_of(source)} was on")

    def meter_read(self, meter: UnitState, joined: Iterable[str]) -> None:
        """A tester's voltage is on its leads while it is read."""
        for end in joined:
            name, port = split_port(end)
            if name != meter.name:
                self.incidents += endurance.back_fed(meter, self._units[name], port)

    def _live(self) -> list[UnitState]:
        return [unit for unit in self._units.values() if unit.output.live]


def _output_of(source: UnitState) -> str:
    unit = source.instrument.sources[source.output.function].unit
    return f"{show(source.output.level, unit, 4)} from the {source.instrument.name}"

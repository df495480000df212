"""How the bench is wired and set for one point."""

from collections.abc import Mapping
from dataclasses import dataclass

from calrunner.definitions.circuit import Circuit, Loop, Signal
from calrunner.definitions.instrument import Range
from calrunner.definitions.loading import Definitions
from calrunner.definitions.procedure import DUT, Stage
from calrunner.definitions.schema import suggestion
from calrunner.definitions.settings import Settings, Setup
from calrunner.method import limits
from calrunner.method.casting import Player, player
from calrunner.method.limits import OutOfReach, Unfit
from calrunner.notation import show


@dataclass(frozen=True)
class Assignment:
    """A point as the record keeps it: its step, its level, and which unit takes each role."""

    label: str
    step: int
    nominal: float
    frequency: float
    cast: Mapping[str, str]


@dataclass(frozen=True)
class Station:
    """A player with its range and setup."""

    player: Player
    range: Range
    setup: Setup


@dataclass(frozen=True)
class Arrangement:
    """One stage of a point. `loading` is how far the load moves the source's output."""

    name: str
    loops: tuple[Loop, ...]
    source: Station
    stations: Mapping[str, Station]
    reads: Mapping[str, str]
    loading: float

    @property
    def meters(self) -> dict[str, Station]:
        """The meter that gives each input."""
        return {name: self.stations[role] for name, role in self.reads.items()}


def arrange(definitions: Definitions, assignment: Assignment) -> list[Arrangement]:
    """Each stage of the point. Raises Unfit if it would be unsafe or cannot be measured."""
    procedure = definitions.procedure
    point = _Point(definitions, assignment)
    stages = procedure.stages(procedure.steps[assignment.step])
    # A meter keeps one range for all stages: the smallest that holds its largest value.
    solved = [point.solve(stage) for stage in stages]
    beyond: list[Unfit] = []
    for role, meter in point.players.items():
        if meter.role.meter:
            largest = max((point.expected(role, s) for s in solved), key=abs)
            if found := meter.function.range_for(largest):
                point.ranges[role] = found
            else:
                cause = f"the {meter.name} has no range for {show(largest, meter.function.unit, 4)}"
                beyond.append(OutOfReach(cause) if role == DUT else Unfit(cause))
    arrangements = [point.arrangement(stage) for stage in stages]
    if beyond:  # raised last, so that an exceeded rating is what the user hears of
        raise beyond[0]
    return arrangements


@dataclass(frozen=True)
class _Solved:
    level: float
    loops: tuple[Loop, ...]
    signals: Mapping[str, Signal]
    reads: Mapping[str, str]


class _Point:
    def __init__(self, definitions: Definitions, assignment: Assignment) -> None:
        self._definitions, self._assignment = definitions, assignment
        self._procedure = definitions.procedure
        self._step = self._procedure.steps[assignment.step]
        players = {role: player(definitions, role, unit) for role, unit in assignment.cast.items()}
        self.players = {role: each for role, each in players.items() if each}
        self._source = self.players[self._procedure.source]
        self.ranges = {role: each.function.ascending[-1] for role, each in self.players.items()}

    def solve(self, stage: Stage) -> _Solved:
        source, role = self._source, self._procedure.source
        level = self._assignment.nominal * stage.output + 0.0
        self.ranges[role] = limits.source_range(source, level, self._assignment.frequency)
        connection = stage.connect or self._step.connect or {}
        loops = tuple(
            tuple(self._port(end, (first,)) for end in (first, *rest))
            for first, rest in connection.items()
        )
        circuit = Circuit(
            loops,
            self._definitions.equipment.instruments,
            {p.unit: p.function.nominal for p in self.players.values() if p.role.standard},
            self._load,
        )
        output = self._port(f"{role}.output", ())
        inner = self.ranges[role].resistance or 0.0
        signals = circuit.solve(output, source.function.unit, level, inner)
        reads = {name: self._procedure.reads[name] for name in stage.read}
        return _Solved(level, loops, signals, reads)

    def expected(self, role: str, solved: _Solved) -> float:
        each = self.players[role]
        if not each.role.meter:
            return solved.level if each.role.source else each.function.nominal
        signal = solved.signals.get(self._port(f"{role}.input", ()))
        if signal is None and role in solved.reads.values():
            cause = f"this connection does not lead from the source to {role}.input"
            raise self._procedure.document.error(("steps", self._assignment.step, "connect"), cause)
        return signal.of(each.function.unit) if signal else 0.0

    def arrangement(self, stage: Stage) -> Arrangement:
        solved = self.solve(stage)
        stations = {role: self._station(role, solved) for role in self.players}
        source = stations[self._procedure.source]
        output = solved.signals.get(str(source.player.port("output")), Signal())
        terminated = {
            each.player.port("input")
            for each in stations.values()
            if each.setup.settings.termination
        }
        limits.check_ratings(self._definitions.equipment, source.setup, solved.signals, terminated)
        limits.check_drive(source.player, source.range, source.setup, output)
        loading = output.V - solved.level if source.setup.unit == "V" else 0.0
        return Arrangement(stage.name, solved.loops, source, stations, solved.reads, loading)

    def _station(self, role: str, solved: _Solved) -> Station:
        each, range = self.players[role], self.ranges[role]
        sense = each.function.ports.get("sense") and each.port("sense")
        setup = Setup(
            function=each.role.function,
            unit=each.function.unit,
            value=self.expected(role, solved),
            frequency=self._assignment.frequency,
            range=range.range.value,
            full_scale=range.full_scale,
            resolution=each.function.resolution(range),
            range_name=range.name,
            channel=each.channel,
            sensed=any(sense in loop for loop in solved.loops),
            deviation=range.deviation or 0.0,
            settings=self._settings(role),
        )
        return Station(each, range, setup)

    def _settings(self, role: str) -> Settings:
        return self.players[role].role.settings.with_changes(self._step.settings.get(role))

    def _load(self, port: str) -> float | None:
        for role, each in self.players.items():
            if each.role.meter and each.port("input") == port:
                ohms = each.function.resistance(self.ranges[role])
                return self._settings(role).termination or ohms
        return None

    def _port(self, end: str, key: tuple[str, ...]) -> str:
        role, _, name = end.partition(".")
        each = self.players[role]
        if port := each.port(name):
            return port
        known = [*each.function.ports, *each.instrument.ports]
        raise self._procedure.document.error(
            ("steps", self._assignment.step, "connect", *key),
            f"the {each.name} has no port '{name}'; {suggestion(name, known)}",
        )

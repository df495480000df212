"""How the bench is wired and set for one point."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from calrunner import planned
from calrunner.circuit import Circuit, Loop, Signal
from calrunner.definitions.instrument import Range
from calrunner.definitions.loading import Definitions
from calrunner.definitions.procedure import DUT, Stage
from calrunner.definitions.schema import suggestion
from calrunner.drivers.settings import Setup
from calrunner.notation import show, symbol
from calrunner.planning import ratings
from calrunner.planning.ratings import OutOfReach, Unfit
from calrunner.planning.roles import UnitInRole, unit_in_role
from calrunner.planning.settings import UnitSettings


@dataclass(frozen=True)
class RoleSetup:
    """A unit in its role at one stage. `facts` are what a data sheet's adder may depend on."""

    unit: UnitInRole
    settings: UnitSettings
    range: Range
    setup: Setup
    facts: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Arrangement:
    """One stage of a point. `loading` is how far the load moves the source's output."""

    name: str
    loops: tuple[Loop, ...]
    source_role: str
    roles: Mapping[str, RoleSetup]
    reads: dict[str, str]
    loading: float

    @property
    def source(self) -> RoleSetup:
        return self.roles[self.source_role]

    @property
    def meters(self) -> list[RoleSetup]:
        return [self.roles[role] for role in self.reads.values()]

    def as_data(self) -> planned.Stage:
        setups = {
            role: planned.UnitSetup(each.unit.unit, each.unit.name, each.setup)
            for role, each in self.roles.items()
        }
        return planned.Stage(self.name, self.loops, self.source_role, setups, self.reads)


@dataclass(frozen=True)
class _Solved:
    level: float
    loops: tuple[Loop, ...]
    signals: Mapping[str, Signal]
    reads: dict[str, str]


class Arranger:
    """One step with one unit in each role."""

    def __init__(self, definitions: Definitions, step: int, cast: Mapping[str, str]) -> None:
        self.definitions, self._index = definitions, step
        self._procedure = definitions.procedure
        self.step = self._procedure.steps[step]
        found = {role: unit_in_role(definitions, role, unit) for role, unit in cast.items()}
        self.units = {role: each for role, each in found.items() if each}
        self.settings = {
            role: UnitSettings(definitions, role, each, step) for role, each in self.units.items()
        }
        self.source = self.units[self._procedure.source]

    def arrange(self, nominal: float, frequency: float) -> list[Arrangement]:
        """Each stage of the point. Raises Unfit if it would be unsafe or cannot be measured."""
        stages = self._procedure.stages(self.step)
        ranges = {role: each.function.ascending[-1] for role, each in self.units.items()}
        # A meter keeps one range for all stages: the smallest that holds its largest value.
        solved = [self._solve(stage, nominal, frequency, ranges) for stage in stages]
        beyond: list[Unfit] = []
        for role, meter in self.units.items():
            if meter.role.meter:
                largest = max((self._expected(role, each) for each in solved), key=abs)
                if found := meter.function.range_for(largest):
                    ranges[role] = found
                else:
                    wanted = show(largest, meter.function.unit, 4)
                    cause = f"the {meter.name} has no range for {wanted}"
                    beyond.append(OutOfReach(cause) if role == DUT else Unfit(cause))
        arrangements = [self._arrangement(each, nominal, frequency, ranges) for each in stages]
        if beyond:  # raised last, so that an exceeded rating is what the user hears of
            raise beyond[0]
        for arrangement in () if self.definitions.is_recorded else arrangements:
            for each in arrangement.roles.values():
                if each.settings.driver and (why := each.settings.driver.cannot_take(each.setup)):
                    raise Unfit(f"the {each.unit.name} cannot be set as asked: {why}")
        return arrangements

    def _solve(
        self, stage: Stage, nominal: float, frequency: float, ranges: dict[str, Range]
    ) -> _Solved:
        role, level = self._procedure.source, nominal * stage.output + 0.0
        ranges[role] = ratings.source_range(self.source, level, frequency)
        connection = stage.connect or self.step.connect or {}
        loops = tuple(
            tuple(self._port(end, (first,)) for end in (first, *rest))
            for first, rest in connection.items()
        )
        circuit = Circuit(
            loops,
            self.definitions.equipment.instruments,
            {
                each.unit: each.function.nominal
                for each in self.units.values()
                if each.role.standard
            },
            lambda port: self._load(port, ranges),
        )
        output, inner = self._port(f"{role}.output", ()), ranges[role].resistance or 0.0
        signals = circuit.solve(output, self.source.function.unit, level, inner)
        reads = {name: self._procedure.reads[name] for name in stage.read}
        return _Solved(level, loops, signals, reads)

    def _expected(self, role: str, solved: _Solved) -> float:
        each = self.units[role]
        if not each.role.meter:
            return solved.level if each.role.source else each.function.nominal
        signal = solved.signals.get(self._port(f"{role}.input", ()))
        if signal is None and role in solved.reads.values():
            cause = f"this connection does not lead from the source to {role}.input"
            raise self._procedure.document.error(("steps", self._index, "connect"), cause)
        if signal and each.function.unit not in (signal.others or ("V", "A")):
            raise Unfit(
                f"the {self.source.name} gives {symbol(self.source.function.unit)}, "
                f"but the {each.name} reads {symbol(each.function.unit)}"
            )
        return signal.of(each.function.unit) if signal else 0.0

    def _arrangement(
        self, stage: Stage, nominal: float, frequency: float, ranges: dict[str, Range]
    ) -> Arrangement:
        solved = self._solve(stage, nominal, frequency, ranges)
        roles = {role: self._setup(role, ranges, frequency, solved) for role in self.units}
        source = roles[self._procedure.source]
        output = solved.signals.get(str(source.unit.port("output")), Signal())
        terminated = {
            each.unit.port("input") for each in roles.values() if each.setup.settings.termination
        }
        ratings.check_ratings(self.definitions.equipment, source.setup, solved.signals, terminated)
        ratings.check_drive(source.unit, source.range, source.setup, output)
        loading = output.V - solved.level if source.setup.unit == "V" else 0.0
        source_role = self._procedure.source
        return Arrangement(stage.name, solved.loops, source_role, roles, solved.reads, loading)

    def _setup(
        self, role: str, ranges: Mapping[str, Range], frequency: float, solved: _Solved
    ) -> RoleSetup:
        each, range = self.units[role], ranges[role]
        inputs = {meter.port("input") for meter in self.units.values() if meter.role.meter}
        sense = each.function.ports.get("sense") and each.port("sense")
        setup = Setup(
            function=each.role.function,
            unit=each.function.unit,
            value=self._expected(role, solved),
            frequency=frequency,
            range=range.range.value,
            full_scale=range.full_scale,
            resolution=each.function.resolution(range),
            range_name=range.name,
            channel=each.channel,
            sensed=any(sense in loop for loop in solved.loops),
            deviation=range.deviation or 0.0,
            settings=self.settings[role].settings,
            compensated=any(sense in loop and bool(inputs & set(loop)) for loop in solved.loops),
        )
        return RoleSetup(each, self.settings[role], range, setup, self._facts(role, ranges, solved))

    def _facts(self, role: str, ranges: Mapping[str, Range], solved: _Solved) -> dict[str, float]:
        unit, facts = self.units[role], {}
        for meter in solved.reads.values():
            if used := ranges[meter].test_current:
                facts["test_current"] = used.high
        if unit.role.source and (window := ranges[role].test_current):
            facts |= {"least_current": window.low, "most_current": window.high}
        if self.source.function.unit == "V":
            facts["source_resistance"] = ranges[self._procedure.source].resistance or 0.0
        if unit.role.standard and unit.function.unit == "ohm":
            through = solved.signals.get(str(unit.port("input")), Signal())
            facts["power"] = through.A**2 * unit.function.nominal
            for loop in (each for each in solved.loops if unit.port("output") in each):
                loads = (self._load(port, ranges) for port in loop)
                facts["load"] = min(filter(None, loads), default=math.inf)
        return facts

    def _load(self, port: str, ranges: Mapping[str, Range]) -> float | None:
        for role, each in self.units.items():
            if each.role.meter and each.port("input") == port:
                termination: float | None = self.settings[role].settings.termination
                return termination or each.function.resistance(ranges[role])
        return None

    def _port(self, end: str, key: tuple[str, ...]) -> str:
        role, _, name = end.partition(".")
        each = self.units[role]
        if port := each.port(name):
            return port
        known = [*each.function.ports, *each.instrument.ports]
        raise self._procedure.document.error(
            ("steps", self._index, "connect", *key),
            f"the {each.name} has no port '{name}'; {suggestion(name, known)}",
        )

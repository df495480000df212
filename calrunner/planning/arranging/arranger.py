"""Work out how the bench is wired and set for one point."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from calrunner.circuit import SHORT_OHMS, Circuit, Loop, PortLevels
from calrunner.definitions import panel
from calrunner.definitions.instrument import Range
from calrunner.definitions.loading import Definitions
from calrunner.definitions.names import CARRIER, DUT, split_port
from calrunner.definitions.procedure import OPEN, SHORT, Stage
from calrunner.definitions.schema import suggestion
from calrunner.definitions.steps import Method
from calrunner.notation import show, symbol
from calrunner.parsing.document import Keys
from calrunner.planned.setup import Setup
from calrunner.planned.signals import Signal
from calrunner.planned.steps import Assignment
from calrunner.planning.arranging import meter_ratings, ratings
from calrunner.planning.arranging.arrangement import Arrangement, RoleSetup
from calrunner.planning.arranging.ratings import Refused, Unfit, WrongSetting
from calrunner.planning.arranging.roles import UnitInRole, unit_in_role
from calrunner.planning.arranging.settings import UnitSettings
from calrunner.planning.arranging.shortfalls import beyond_the_unit, lacking_on_bench
from calrunner.planning.arranging.turns import turns_of

Ranges = dict[str, Range]


@dataclass(frozen=True)
class _Solved:
    """One stage: the source's `signal`, and the `levels` that it puts on each port."""

    signal: Signal
    loops: tuple[Loop, ...]
    levels: Mapping[str, PortLevels]
    reads: dict[str, str]


class Arranger:
    """One method, with one unit in each role."""

    def __init__(self, definitions: Definitions, method: Method, cast: Mapping[str, str]) -> None:
        self.definitions, self.method, self.procedure = definitions, method, method.procedure
        self.units: dict[str, UnitInRole] = {}
        self.settings: dict[str, UnitSettings] = {}
        for role, name in cast.items():
            if unit := unit_in_role(definitions.equipment, self.procedure.roles[role], name):
                self.units[role] = unit
                self.settings[role] = UnitSettings(definitions, method, role, unit)
        self.source = self.units[self.procedure.source]
        self.turns = turns_of(self.procedure, self.units)
        # Whose range a point may name, and whose value it is.
        self.subject = DUT if DUT in self.units else next(iter(self.procedure.reads.values()))
        self.owner = self.units[DUT] if self.procedure.points_of == DUT else self.source

    def arrange(self, point: Assignment) -> list[Arrangement]:
        """Each stage of the point. Raises Unfit if it would be unsafe or cannot be measured."""
        stages = self.procedure.stages(self.method.wiring)
        ranges = {role: unit.function.ascending[-1] for role, unit in self.units.items()}
        named = self._named(point)
        ranges |= named
        signals = self._stage_signals(point.signal, ranges)
        # A meter keeps one range for all stages: the smallest that holds its largest value.
        solved = [self._solve(*pair, ranges) for pair in zip(stages, signals, strict=True)]
        beyond: list[Unfit] = []
        for role, meter in self.units.items():
            if meter.role.meter:
                largest = max((self._expected(role, stage, ranges) for stage in solved), key=abs)
                range = named.get(role) or meter.function.range_for(largest)
                if range and range.holds(largest):
                    ranges[role] = range
                else:
                    beyond.append(self._no_range(role, largest, range))
        if named and ranges[self.subject] != named[self.subject]:
            raise Refused(f"the {self.source.name} puts that out on another range")
        arrangements = [
            self._arrangement(stage, point, signal, ranges)
            for stage, signal in zip(stages, signals, strict=True)
        ]
        if beyond:  # raised last, so that an exceeded rating is what the user hears of
            raise beyond[0]
        if not self.definitions.is_recorded:
            for arrangement in arrangements:
                for role_setup in arrangement.roles.values():
                    _check_driver(role_setup)
        return [
            self._completed(arrangement, stage, point, signal, ranges)
            for arrangement, stage, signal in zip(arrangements, stages, signals, strict=True)
        ]

    def _named(self, point: Assignment) -> Ranges:
        unit = self.units[self.subject]
        if point.range is None:
            return {}
        if not (range := unit.function.named(point.range)):
            known = ", ".join(known.range.text for known in unit.function.ranges)
            wanted = show(point.range, unit.function.unit)
            raise Refused(f"the {unit.name} has no {wanted} range; it has {known}")
        return {self.subject: range}

    def _no_range(self, role: str, value: float, named: Range | None) -> Unfit:
        meter = self.units[role]
        wanted = show(value, meter.function.unit, 4)
        if named:
            return Refused(
                f"the {named.range.text} range of the {meter.name} does not hold {wanted}"
            )
        cause = f"the {meter.name} has no range for {wanted}"
        return beyond_the_unit(cause, self.definitions.policies) if role == DUT else Unfit(cause)

    def _stage_signals(self, asked: Signal, ranges: Ranges) -> list[Signal]:
        """What the source must give at each stage, for the point that is asked for."""
        signal = replace(asked, unit=self.source.function.unit)
        level = self._source_level(signal, ranges)
        stages = self.procedure.stages(self.method.wiring)
        return [signal.at(level * stage.output) for stage in stages]

    def _source_level(self, signal: Signal, ranges: Ranges) -> float:
        nominal = signal.level
        if self.procedure.points_of != DUT or not nominal:
            return nominal
        if (signal.unit, self.units[DUT].function.unit) == ("ohm", "S"):
            return float(f"{1 / nominal:.5g}")
        first = self.procedure.stages(self.method.wiring)[0]
        gain = self._expected(DUT, self._circuit(first, signal.at(1.0), ranges), ranges)
        # A load is no reason to set anything but the round value.
        return nominal if abs(gain - 1) < 0.1 else float(f"{nominal / (gain or 1):.6g}")

    def _completed(
        self,
        arrangement: Arrangement,
        stage: Stage,
        point: Assignment,
        signal: Signal,
        ranges: Ranges,
    ) -> Arrangement:
        """With the other settings that the source will have at this stage."""

        def at(level: float) -> Arrangement:
            return self._arrangement(stage, point, signal.at(level), dict(ranges))

        if self._needs_zero_applied(arrangement):
            arrangement = replace(arrangement, null=at(0.0).source)
        if not (adjust := self.procedure.adjust):
            return arrangement
        ends = [_furthest(arrangement, share, at) for share in (-adjust, adjust)]
        low, high = sorted(end.source.setup.value for end in ends)
        limits = tuple(dict.fromkeys(limit for end in ends for limit in end.time_limits))
        return replace(arrangement, window=(low, high), time_limits=limits)

    def _needs_zero_applied(self, stage: Arrangement) -> bool:
        """In standby a source is an open circuit: no 0 Ω, and a voltmeter alone would float."""
        source = stage.source
        if not source.unit.role.source or not any(
            meter.setup.settings.zero for meter in stage.meters
        ):
            return False
        if source.setup.function == "dc_voltage":
            return self.definitions.policies.applies_and_counts_null
        return source.setup.unit == "ohm"

    def _solve(self, stage: Stage, signal: Signal, ranges: Ranges) -> _Solved:
        if self.source.role.meter:
            if signal.level:
                raise Refused("a short or an open input gives only the point zero")
            return self._circuit(stage, signal, ranges)
        is_fixed = self.source.role.standard and not self.source.function.resolution(ranges[DUT])
        if is_fixed and not math.isclose(signal.level, self.source.function.nominal):
            raise Refused(f"the {self.source.name} has only the value {ranges[DUT].range.text}")
        range = ratings.source_range(self.source, signal.level, signal.frequency)
        ranges[self.procedure.source] = range
        if signal.amplitude and (carrier := self.source.instrument.sources.get(CARRIER)):
            ratings.source_range(self.source, signal.amplitude, signal.frequency, carrier)
        return self._circuit(stage, signal, ranges)

    def _circuit(self, stage: Stage, signal: Signal, ranges: Ranges) -> _Solved:
        role = self.procedure.source
        connection = stage.connect or self.method.wiring.connect or {}
        loops = tuple(
            tuple(self._port(end, (first,), ranges) for end in (first, *rest) if end != SHORT)
            for first, rest in connection.items()
            if rest != (OPEN,)
        )
        reads = {name: self.procedure.reads[name] for name in stage.read}
        if self.source.role.meter:
            zero = {self._port(f"{role}.input", (), ranges): PortLevels(others={signal.unit: 0.0})}
            return _Solved(signal.at(0.0), loops, zero, reads)
        standards = (unit for unit in self.units.values() if unit.role.standard)
        values = {standard.unit: standard.function.nominal for standard in standards}
        instruments = self.definitions.equipment.instruments
        circuit = Circuit(loops, instruments, values, lambda port: self._load(port, ranges))
        main = "input" if self.procedure.is_passive else "output"
        output = self._port(f"{role}.{main}", (), ranges)
        inner = ranges[role].resistance or 0.0
        if signal.amplitude:
            carried = {signal.unit: signal.level}
            levels = circuit.solve(output, "V", signal.amplitude)
            levels = {port: replace(level, others=carried) for port, level in levels.items()}
            return _Solved(signal, loops, levels, reads)
        levels = circuit.solve(output, signal.unit, signal.level, inner)
        if self.turns != 1 and (jaw := self._port(f"{DUT}.input", (), ranges)) in levels:
            levels[jaw] = replace(levels[jaw], A=levels[jaw].A * self.turns)
        if self.procedure.is_passive:  # the meter's test current flows through it
            currents = [range.test_current.high for range in ranges.values() if range.test_current]
            levels[output] = replace(levels.get(output, PortLevels()), A=max(currents, default=0.0))
        return _Solved(signal, loops, levels, reads)

    def _expected(self, role: str, solved: _Solved, ranges: Ranges) -> float:
        unit = self.units[role]
        if not unit.role.meter:
            return solved.signal.level if role == self.procedure.source else unit.function.nominal
        levels = solved.levels.get(self._port(f"{role}.input", (), ranges))
        if levels is None and role in solved.reads.values():
            cause = f"this connection does not lead from the source to {role}.input"
            raise self.procedure.document.error(("steps", self.method.index, "connect"), cause)
        if levels is None:
            return 0.0
        readable = set(levels.others) or {"V", "A"}
        if "ohm" in readable:
            readable.add("S")
        if unit.function.unit not in readable:
            raise Unfit(
                f"the {self.source.name} gives {symbol(self.source.function.unit)}, "
                f"but the {unit.name} reads {symbol(unit.function.unit)}"
            )
        return levels.of(unit.function.unit)

    def _arrangement(
        self, stage: Stage, point: Assignment, signal: Signal, ranges: Ranges
    ) -> Arrangement:
        solved = self._solve(stage, signal, ranges)
        equipment = self.definitions.equipment
        roles = {role: self._setup(role, ranges, point, solved) for role in self.units}
        source_role = self.procedure.source
        source = roles[source_role]
        loading = 0.0
        terminated = {
            role.unit.port("input", role.range)
            for role in roles.values()
            if role.setup.settings.termination
        }
        at_risk = [roles[role] for role in solved.reads.values()]
        if self.definitions.is_already_measured:
            at_risk = []
        if not source.unit.role.meter:  # a short or an open input harms no jack
            for meter in at_risk:
                meter_ratings.check_jack(meter.unit, meter.range)
        ratings.check_ratings(equipment, source.setup, solved.levels, terminated)
        for meter in at_risk:
            meter_ratings.check_meter(meter, source)
        if source.unit.role.source:
            output = solved.levels.get(str(source.unit.port("output", source.range)), PortLevels())
            ratings.check_drive(source.unit, source.range, source.setup, output)
            loading = output.V - signal.level if source.setup.unit == "V" else 0.0
        limits = ratings.time_limits(equipment, solved.levels)
        warmed = ratings.time_limits(equipment, solved.levels, at_any_current=True)
        return Arrangement(
            stage.name, solved.loops, source_role, roles, solved.reads, loading, limits, warmed
        )

    def _setup(self, role: str, ranges: Ranges, point: Assignment, solved: _Solved) -> RoleSetup:
        unit, range, settings = self.units[role], ranges[role], self.settings[role]
        sense = unit.function.ports.get("sense") and unit.port("sense", range)
        sensing = {port for loop in solved.loops if sense in loop for port in loop}
        inputs = {
            meter.port("input", ranges[name])
            for name, meter in self.units.items()
            if meter.role.meter
        }
        asked_position = self.method.section.position if role == DUT else ""
        positions = [asked_position, range.position, *unit.function.position]
        range_text = range.range.text
        if unit.role.meter and solved.signal.amplitude:
            range_text = point.input_range  # a counter picks its own range of frequency
        setup = Setup(
            function=unit.role.function,
            unit=unit.function.unit,
            value=self._expected(role, solved, ranges),
            frequency=solved.signal.frequency,
            range=range.range.value,
            full_scale=range.full_scale,
            resolution=unit.function.resolution(range),
            range_name=range.name,
            channel=unit.channel,
            sensed=bool(sensing),
            deviation=range.deviation or 0.0,
            settings=settings.settings,
            compensated=not unit.role.meter and bool(inputs & sensing),
            amplitude=solved.signal.amplitude,
            range_text=range_text,
            turns=self.turns if role == DUT else 1,
            shown_in=(range.shown_in or range.range.unit).text,
            position=next(filter(None, positions), ""),
            port=unit.channel
            or unit.function.port("output" if unit.role.source else "input", range),
        )
        if settings.driver:
            stated = {key: setup.settings.values[key] for key in settings.driver.bearing(setup)}
            setup = replace(setup, settings=setup.settings.with_changes(stated))
        facts = self._facts(role, ranges, solved)
        rules = self.definitions.table_rules
        return RoleSetup(unit, settings, range, setup, facts, self._has_needle(role), rules)

    def _has_needle(self, role: str) -> bool:
        """What is stepped to a mark has one, unless its file says that it has not."""
        unit = self.units[role]
        if not unit.role.meter or self.settings[role].driver:
            return False
        is_stepped = role == DUT and self.procedure.adjust and unit.function.needle is None
        return bool(is_stepped) or panel.has_needle(unit.instrument, unit.function)

    def _facts(self, role: str, ranges: Ranges, solved: _Solved) -> dict[str, float]:
        unit = self.units[role]
        facts = {}
        for meter in solved.reads.values():
            if used := ranges[meter].test_current:
                facts["test_current"] = used.high
            if self.settings[meter].settings.zero:
                facts["nulled"] = 1.0
        if unit.role.source:
            output = solved.levels.get(str(unit.port("output", ranges[role])), PortLevels())
            facts["compliance"] = abs(output.V)
            if window := ranges[role].test_current:
                facts |= {"least_current": window.low, "most_current": window.high}
        if self.source.function.unit == "V" and self.source.role.source:
            facts["source_resistance"] = ranges[self.procedure.source].resistance or 0.0
        if unit.role.standard and unit.function.unit == "ohm":
            through = solved.levels.get(str(unit.port("input", ranges[role])), PortLevels())
            facts["power"] = through.A**2 * unit.function.nominal
            output_port = unit.port("output", ranges[role])
            for loop in solved.loops:
                if output_port in loop:
                    loads = (self._load(port, ranges) for port in loop)
                    facts["load"] = min(filter(None, loads), default=math.inf)
        return facts

    def _load(self, port: str, ranges: Ranges) -> float | None:
        for role, unit in self.units.items():
            if unit.role.meter and unit.port("input", ranges[role]) == port:
                termination: float | None = self.settings[role].settings.termination
                ohms = termination or unit.function.resistance(ranges[role])
                return _unstated_load(unit, port) if ohms is None else ohms
        return None

    def _port(self, end: str, key: tuple[str, ...], ranges: Ranges) -> str:
        role, name = split_port(end)
        unit = self.units[role]
        if port := unit.port(name, ranges[role]):
            return port
        known = [*unit.function.ports, *unit.instrument.ports]
        cause = f"the {unit.name} has no port '{name}'"
        keys: Keys = ("steps", self.method.index, "connect", *key)
        error = self.procedure.document.error(keys, f"{cause}; {suggestion(name, known)}")
        if name == "sense":
            raise lacking_on_bench(cause, error, self.definitions.policies)
        raise error


def _check_driver(role: RoleSetup) -> None:
    driver = role.settings.driver
    if not driver or not (why := driver.cannot_take(role.setup)):
        return
    cause = f"the {role.unit.name} cannot be set as asked: {why}"
    if driver.cannot_take(replace(role.setup, settings=role.settings.usual)):
        raise Unfit(cause)
    raise WrongSetting(cause)


def _furthest(start: Arrangement, share: float, at: Callable[[float], Arrangement]) -> Arrangement:
    """How far the source can be stepped one way, on its range and within every rating."""
    source = start.source
    furthest = start
    step = source.setup.resolution or 1e-12
    for tenth in range(1, 11):
        level = source.setup.value * (1 + share * tenth / 10)
        with suppress(Unfit):
            tried = at(round(level / step) * step)
            if tried.source.range == source.range:
                furthest = tried
    return furthest


def _unstated_load(meter: UnitInRole, port: str) -> float | None:
    """Where the function states no resistance. None leaves it to the jack's marking."""
    jack = meter.instrument.ports[split_port(port).port]
    if jack.resistance:
        return jack.resistance
    if meter.function.unit == "A":  # also on a jack that takes volts
        return SHORT_OHMS
    return math.inf if jack.voltage else None

"""Work out how the bench is wired and set for one point."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from calrunner.circuit import SHORT_OHMS, Circuit, Loop, PortLevels
from calrunner.definitions import panel
from calrunner.definitions.instrument import Range
from calrunner.definitions.loading import Definitions
from calrunner.definitions.procedure import DUT, OPEN, SHORT, Stage
from calrunner.definitions.schema import suggestion
from calrunner.notation import show, symbol
from calrunner.planned.setup import Setup
from calrunner.planned.steps import Assignment
from calrunner.planning.arranging import meter_ratings, ratings
from calrunner.planning.arranging.arrangement import Arrangement, RoleSetup
from calrunner.planning.arranging.ratings import OutOfReach, Refused, Unfit
from calrunner.planning.arranging.roles import UnitInRole, unit_in_role
from calrunner.planning.arranging.settings import UnitSettings
from calrunner.planning.arranging.turns import turns_of

Ranges = dict[str, Range]


@dataclass(frozen=True)
class _Solved:
    level: float
    loops: tuple[Loop, ...]
    signals: Mapping[str, PortLevels]
    reads: dict[str, str]


class Arranger:
    """The step in hand, with one unit in each role."""

    def __init__(self, definitions: Definitions, cast: Mapping[str, str]) -> None:
        self.definitions, self._index = definitions, definitions.steps[definitions.step].index
        self._procedure = definitions.procedure
        self.step = self._procedure.steps[self._index]
        found = {role: unit_in_role(definitions, role, unit) for role, unit in cast.items()}
        self.units = {role: each for role, each in found.items() if each}
        self.settings = {r: UnitSettings(definitions, r, each) for r, each in self.units.items()}
        self.source = self.units[self._procedure.source]
        self.turns = turns_of(self._procedure, self.units)
        # Whose range a point may name.
        self.subject = DUT if DUT in self.units else next(iter(self._procedure.reads.values()))

    def arrange(self, point: Assignment) -> list[Arrangement]:
        """Each stage of the point. Raises Unfit if it would be unsafe or cannot be measured."""
        stages = self._procedure.stages(self.step)
        ranges = {role: each.function.ascending[-1] for role, each in self.units.items()}
        named = self._named(point)
        ranges |= named
        level = self._level(point, ranges)
        # A meter keeps one range for all stages: the smallest that holds its largest value.
        solved = [self._solve(stage, point, level, ranges) for stage in stages]
        beyond: list[Unfit] = []
        for role, meter in self.units.items():
            if meter.role.meter:
                largest = max((self._expected(role, each, ranges) for each in solved), key=abs)
                found = named.get(role) or meter.function.range_for(largest)
                if found and found.holds(largest):
                    ranges[role] = found
                else:
                    beyond.append(self._no_range(role, largest, found))
        if named and ranges[self.subject] != named[self.subject]:
            raise Refused(f"the {self.source.name} puts that out on another range")
        arrangements = [self._arrangement(each, point, level, ranges) for each in stages]
        if beyond:  # raised last, so that an exceeded rating is what the user hears of
            raise beyond[0]
        for arrangement in () if self.definitions.is_recorded else arrangements:
            for each in arrangement.roles.values():
                if each.settings.driver and (why := each.settings.driver.cannot_take(each.setup)):
                    raise Unfit(f"the {each.unit.name} cannot be set as asked: {why}")
        return [
            self._completed(arrangement, stage, point, ranges)
            for arrangement, stage in zip(arrangements, stages, strict=True)
        ]

    def _named(self, point: Assignment) -> Ranges:
        unit = self.units[self.subject]
        if point.range is None:
            return {}
        if not (found := unit.function.named(point.range)):
            known = ", ".join(each.range.text for each in unit.function.ranges)
            wanted = show(point.range, unit.function.unit)
            raise Refused(f"the {unit.name} has no {wanted} range; it has {known}")
        return {self.subject: found}

    def _no_range(self, role: str, value: float, named: Range | None) -> Unfit:
        meter = self.units[role]
        wanted = show(value, meter.function.unit, 4)
        if named:
            return Refused(
                f"the {named.range.text} range of the {meter.name} does not hold {wanted}"
            )
        kind = Unfit if role != DUT else Refused if self.definitions.section else OutOfReach
        return kind(f"the {meter.name} has no range for {wanted}")

    def _level(self, point: Assignment, ranges: Ranges) -> float:
        """What the source must give for the point."""
        if self._procedure.points_of != DUT or not point.nominal:
            return point.nominal
        own = self.source.function.unit
        if (own, self.units[DUT].function.unit) == ("ohm", "S"):
            return float(f"{1 / point.nominal:.5g}")
        trial = self._signals(self._procedure.stages(self.step)[0], point, 1.0, ranges)
        gain = self._expected(DUT, trial, ranges)
        # A load is no reason to set anything but the round value.
        return point.nominal if abs(gain - 1) < 0.1 else float(f"{point.nominal / (gain or 1):.6g}")

    def _completed(
        self, arrangement: Arrangement, stage: Stage, point: Assignment, ranges: Ranges
    ) -> Arrangement:
        """With the other settings that the source will have at this stage."""
        source = arrangement.source
        is_zeroed = any(each.setup.settings.zero for each in arrangement.meters)
        # In standby a source is an open circuit, on which a voltmeter alone would float.
        is_floating = self.definitions.section and source.setup.function == "dc_voltage"
        if is_zeroed and source.unit.role.source and (source.setup.unit == "ohm" or is_floating):
            null = self._arrangement(stage, point, 0.0, dict(ranges)).source
            arrangement = replace(arrangement, null=null)
        if not self._procedure.adjust:
            return arrangement
        ends = [self._furthest(arrangement, stage, point, ranges, sign) for sign in (-1, 1)]
        low, high = sorted(end.source.setup.value for end in ends)
        limits = tuple(dict.fromkeys(limit for end in ends for limit in end.time_limits))
        return replace(arrangement, window=(low, high), time_limits=limits)

    def _furthest(
        self, start: Arrangement, stage: Stage, point: Assignment, ranges: Ranges, sign: int
    ) -> Arrangement:
        """How far the source can be stepped one way, on its range and within every rating."""
        source, furthest = start.source, start
        step, adjust = source.setup.resolution or 1e-12, self._procedure.adjust or 0.0
        for tenth in range(1, 11):
            level = source.setup.value * (1 + sign * adjust * tenth / 10)
            with suppress(Unfit):
                tried = self._arrangement(stage, point, round(level / step) * step, dict(ranges))
                if tried.source.range == source.range:
                    furthest = tried
        return furthest

    def _solve(self, stage: Stage, point: Assignment, level: float, ranges: Ranges) -> _Solved:
        level = level * stage.output + 0.0
        if self.source.role.meter:
            if level:
                raise Refused("a short or an open input gives only the point zero")
            return self._signals(stage, point, level, ranges)
        is_fixed = self.source.role.standard and not self.source.function.resolution(ranges[DUT])
        if is_fixed and not math.isclose(level, self.source.function.nominal):
            raise Refused(f"the {self.source.name} has only the value {ranges[DUT].range.text}")
        ranges[self._procedure.source] = ratings.source_range(self.source, level, point.frequency)
        if point.amplitude and (carrier := self.source.instrument.sources.get("ac_voltage")):
            ratings.source_range(self.source, point.amplitude, point.frequency, carrier)
        return self._signals(stage, point, level, ranges)

    def _signals(self, stage: Stage, point: Assignment, level: float, ranges: Ranges) -> _Solved:
        role, connection = self._procedure.source, stage.connect or self.step.connect or {}
        loops = tuple(
            tuple(self._port(end, (first,), ranges) for end in (first, *rest) if end != SHORT)
            for first, rest in connection.items()
            if rest != (OPEN,)
        )
        reads = {name: self._procedure.reads[name] for name in stage.read}
        if self.source.role.meter:
            zero = PortLevels(others={self.source.function.unit: 0.0})
            return _Solved(0.0, loops, {self._port(f"{role}.input", (), ranges): zero}, reads)
        values = {e.unit: e.function.nominal for e in self.units.values() if e.role.standard}
        instruments = self.definitions.equipment.instruments
        circuit = Circuit(loops, instruments, values, lambda port: self._load(port, ranges))
        main = "input" if self._procedure.is_passive else "output"
        output, inner = self._port(f"{role}.{main}", (), ranges), ranges[role].resistance or 0.0
        if not point.amplitude:
            signals = circuit.solve(output, self.source.function.unit, level, inner)
            if self.turns != 1 and (jaw := self._port(f"{DUT}.input", (), ranges)) in signals:
                signals[jaw] = replace(signals[jaw], A=signals[jaw].A * self.turns)
            if self._procedure.is_passive:  # the meter's test current flows through it
                currents = (each.test_current for each in ranges.values())
                amperes = max((each.high for each in currents if each), default=0.0)
                signals[output] = replace(signals.get(output, PortLevels()), A=amperes)
        else:
            carried = circuit.solve(output, "V", point.amplitude).items()
            signals = {end: replace(each, others={"Hz": level}) for end, each in carried}
        return _Solved(level, loops, signals, reads)

    def _expected(self, role: str, solved: _Solved, ranges: Ranges) -> float:
        each = self.units[role]
        if not each.role.meter:
            return solved.level if role == self._procedure.source else each.function.nominal
        signal = solved.signals.get(self._port(f"{role}.input", (), ranges))
        if signal is None and role in solved.reads.values():
            cause = f"this connection does not lead from the source to {role}.input"
            raise self._procedure.document.error(("steps", self._index, "connect"), cause)
        present = {*((signal and signal.others) or ("V", "A"))}
        if signal and each.function.unit not in present | ({"S"} if "ohm" in present else set()):
            raise Unfit(
                f"the {self.source.name} gives {symbol(self.source.function.unit)}, "
                f"but the {each.name} reads {symbol(each.function.unit)}"
            )
        return signal.of(each.function.unit) if signal else 0.0

    def _arrangement(
        self, stage: Stage, point: Assignment, level: float, ranges: Ranges
    ) -> Arrangement:
        solved, equipment = self._solve(stage, point, level, ranges), self.definitions.equipment
        roles = {role: self._setup(role, ranges, point, solved) for role in self.units}
        source_role = self._procedure.source
        source, loading = roles[source_role], 0.0
        terminated = {
            each.unit.port("input", each.range)
            for each in roles.values()
            if each.setup.settings.termination
        }
        meters = (
            []
            if self.definitions.is_already_measured
            else [roles[r] for r in solved.reads.values()]
        )
        if not source.unit.role.meter:  # a short or an open input harms no jack
            for meter in meters:
                meter_ratings.check_jack(meter.unit, meter.range)
        ratings.check_ratings(equipment, source.setup, solved.signals, terminated)
        for meter in meters:
            meter_ratings.check_meter(meter, source)
        if source.unit.role.source:
            output = solved.signals.get(str(source.unit.port("output", source.range)), PortLevels())
            ratings.check_drive(source.unit, source.range, source.setup, output)
            loading = output.V - solved.level if source.setup.unit == "V" else 0.0
        limits = ratings.time_limits(equipment, solved.signals)
        warmed = ratings.time_limits(equipment, solved.signals, at_any_current=True)
        return Arrangement(
            stage.name, solved.loops, source_role, roles, solved.reads, loading, limits, warmed
        )

    def _setup(self, role: str, ranges: Ranges, point: Assignment, solved: _Solved) -> RoleSetup:
        each, range, section = self.units[role], ranges[role], self.definitions.section
        inputs = {
            unit.port("input", ranges[r]) for r, unit in self.units.items() if unit.role.meter
        }
        sense = each.function.ports.get("sense") and each.port("sense", range)
        positions = [section.position if section and role == DUT else "", range.position]
        text = range.range.text
        if each.role.meter and point.amplitude:
            text = point.input_range  # a counter picks its own range of frequency
        setup = Setup(
            function=each.role.function,
            unit=each.function.unit,
            value=self._expected(role, solved, ranges),
            frequency=point.frequency,
            range=range.range.value,
            full_scale=range.full_scale,
            resolution=each.function.resolution(range),
            range_name=range.name,
            channel=each.channel,
            sensed=any(sense in loop for loop in solved.loops),
            deviation=range.deviation or 0.0,
            settings=self.settings[role].settings,
            compensated=not each.role.meter
            and any(sense in loop and bool(inputs & set(loop)) for loop in solved.loops),
            amplitude=point.amplitude,
            range_text=text,
            turns=self.turns if role == DUT else 1,
            shown_in=(range.shown_in or range.range.unit).text,
            position=next(filter(None, [*positions, *each.function.position]), ""),
            port=each.channel
            or each.function.port("output" if each.role.source else "input", range),
        )
        if section and (driver := self.settings[role].driver):
            stated = {key: setup.settings.values[key] for key in driver.bearing(setup)}
            setup = replace(setup, settings=setup.settings.with_changes(stated))
        facts = self._facts(role, ranges, solved)
        return RoleSetup(each, self.settings[role], range, setup, facts, self._has_needle(role))

    def _has_needle(self, role: str) -> bool:
        """What is stepped to a mark has one, unless its file says that it has not."""
        unit = self.units[role]
        if not unit.role.meter or self.settings[role].driver:
            return False
        is_stepped = role == DUT and self._procedure.adjust and unit.function.needle is None
        return bool(is_stepped) or panel.has_needle(unit.instrument, unit.function)

    def _facts(self, role: str, ranges: Ranges, solved: _Solved) -> dict[str, float]:
        unit, facts = self.units[role], {}
        for meter in solved.reads.values():
            if used := ranges[meter].test_current:
                facts["test_current"] = used.high
            if self.settings[meter].settings.zero:
                facts["nulled"] = 1.0
        if unit.role.source:
            output = solved.signals.get(str(unit.port("output", ranges[role])), PortLevels())
            facts["compliance"] = abs(output.V)
            if window := ranges[role].test_current:
                facts |= {"least_current": window.low, "most_current": window.high}
        if self.source.function.unit == "V" and self.source.role.source:
            facts["source_resistance"] = ranges[self._procedure.source].resistance or 0.0
        if unit.role.standard and unit.function.unit == "ohm":
            through = solved.signals.get(str(unit.port("input", ranges[role])), PortLevels())
            facts["power"] = through.A**2 * unit.function.nominal
            for loop in (
                each for each in solved.loops if unit.port("output", ranges[role]) in each
            ):
                loads = (self._load(port, ranges) for port in loop)
                facts["load"] = min(filter(None, loads), default=math.inf)
        return facts

    def _load(self, port: str, ranges: Ranges) -> float | None:
        for role, each in self.units.items():
            if each.role.meter and each.port("input", ranges[role]) == port:
                termination: float | None = self.settings[role].settings.termination
                ohms = termination or each.function.resistance(ranges[role])
                return _unstated_load(each, port) if ohms is None else ohms
        return None

    def _port(self, end: str, key: tuple[str, ...], ranges: Ranges) -> str:
        role, _, name = end.partition(".")
        each = self.units[role]
        if port := each.port(name, ranges[role]):
            return port
        known = [*each.function.ports, *each.instrument.ports]
        cause = f"the {each.name} has no port '{name}'"
        if self.definitions.section and name == "sense":
            raise OutOfReach(cause)
        raise self._procedure.document.error(
            ("steps", self._index, "connect", *key), f"{cause}; {suggestion(name, known)}"
        )


def _unstated_load(meter: UnitInRole, port: str) -> float | None:
    """Where the function states no resistance. None leaves it to the jack's marking."""
    jack = meter.instrument.ports[port.partition(".")[2]]
    if jack.resistance:
        return jack.resistance
    if meter.function.unit == "A":  # also on a jack that takes volts
        return SHORT_OHMS
    return math.inf if jack.voltage else None

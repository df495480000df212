"""The instrument file: one model's data sheet."""

import math
from functools import cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from calrunner.definitions.commands import OF_THE_POINT, SCPI, Commands, SetUp
from calrunner.definitions.fields import (
    Amount,
    Amperes,
    Between,
    Many,
    Number,
    Ohms,
    Positive,
    Seconds,
    UnitText,
    VoltHertz,
    Volts,
)
from calrunner.definitions.schema import File, Misplaced, Part, require, under
from calrunner.definitions.tables import Adder, Table
from calrunner.parsing.quantities import Span
from calrunner.parsing.units import Dimension, si_symbol

Kind = Literal["source", "meter", "standard"]
TABLES = ("accuracy", "gain", "temperature", "linearity", "drift", "power", "adders")


class Rating(Part):
    """The most that may be applied; AC values are rms."""

    resistance: Ohms | None = None
    voltage: Volts | None = None
    ac_voltage: Volts | None = Field(default=None, description="Where it is not `voltage`.")
    peak: Volts | None = Field(default=None, description="For a single pulse.")
    current: Amperes | None = None
    volt_hertz: VoltHertz | None = None


class TimeLimit(Part):
    """For how long a large current may flow."""

    above: Amperes
    most: Seconds
    rest: Seconds = Field(description="With no current, before that time starts afresh.")


class Port(Rating):
    """A pair of terminals."""

    terminals: tuple[str, str] = Field(description="As the panel names them; the high one first.")
    terminated: Rating | None = Field(default=None, description="With its termination switched in.")
    time_limit: TimeLimit | None = None
    follows: str | None = Field(default=None, description="The port whose voltage appears here.")
    gain: Literal["1", "value", "1 / value"] = Field(
        default="1", description="From that port to this."
    )


class Range(Part):
    """One range. A plain value stands for `range` alone."""

    range: Amount
    name: str = Field(default="", description="What the instrument calls it.")
    ports: dict[str, str] = Field(default={}, description="Where they are not the function's.")
    position: str = Field(default="", description="Of the switch, where it is not the function's.")
    shown_in: UnitText | None = Field(
        default=None, description="The display's unit, where the range is not written in it."
    )
    commands: SetUp | None = Field(default=None, description="Where they are not the function's.")
    lowest: Amount | None = Field(default=None, alias="from")
    up_to: Amount | None = Field(
        default=None, description="Full scale; the range itself if not given."
    )
    resolution: Amount | None = None
    resistance: Ohms | None = Field(
        default=None, description="A meter's input, or a source's output."
    )
    compliance: Volts | None = None
    max_current: Amperes | None = None
    test_current: Between | None = Field(
        default=None, description="Ohms: used, or needed for accuracy."
    )
    test_voltage: Volts | None = Field(default=None, description="Where it is not the function's.")
    sense: bool = Field(default=True, description="False where 4-wire connection is not possible.")
    deviation: Number | None = Field(
        default=None, description="A fixed value: how far off it may be."
    )

    def __hash__(self) -> int:
        return hash(self.range.value)

    @property
    def full_scale(self) -> float:
        return (self.up_to or self.range).value

    def holds(self, value: float) -> bool:
        if self.deviation is not None:
            return math.isclose(value, self.range.value)
        lowest = self.lowest.value if self.lowest else 0.0
        if lowest < 0 or self.range.unit.celsius:  # a scale that is not the same on both sides
            return (lowest if self.lowest else -math.inf) <= value <= self.full_scale
        return lowest * (1 - 1e-4) <= abs(value) <= self.full_scale * (1 + 1e-12)


def _as_range(value: Any) -> Any:
    return {"range": value} if isinstance(value, str) else value


class Function(Part):
    """Something that an instrument puts out, measures or embodies."""

    ports: dict[str, str] = Field(
        default={}, description="The port behind input, output and sense."
    )
    position: Many[str] = Field(
        default=(), description="Of the switch, in the panel's words; the first is the usual one."
    )
    channels: tuple[str, ...] = Field(
        default=(), description="Ports that can each serve as the input."
    )
    ranges: Many[Annotated[Range, BeforeValidator(_as_range, json_schema_input_type=Range | str)]]
    counts: Positive | None = Field(
        default=None, description="Steps that can be read on each range."
    )
    burden: Volts | None = Field(
        default=None, description="An ammeter's drop at the top of each range."
    )
    headroom: Number = Field(
        default=0.0, description="A value this near a meter's overload takes the next range."
    )
    over_range: Number = Field(default=0.0, description="How far beyond full scale it still reads.")
    specified_from: Number = Field(
        default=0.0, description="The part of a range below which its AC limits do not hold."
    )
    zero_every: Seconds | None = Field(default=None, description="This function's own zero.")
    unipolar: bool = Field(default=False, description="True for a scale with no negative side.")
    needle: bool | None = Field(
        default=None, description="Whether a pointer shows it; assumed of an accuracy class."
    )
    test_voltage: Volts | None = Field(
        default=None, description="What the unit itself puts on its leads."
    )
    commands: SetUp | None = None
    four_wire: SetUp | None = Field(default=None, description="The commands with sense leads.")
    reading_time: Seconds = Field(default=10.0, description="For the plan, where no driver knows.")
    settling_time: Seconds = Field(default=5.0, description="For the plan.")
    autocal: tuple[str, ...] = Field(default=(), description="The kinds that it depends on.")
    two_wire_caution: str = Field(
        default="", description="A warning for points without sense leads."
    )
    accuracy: Many[Table] = ()
    adders: Many[Adder] = ()
    gain: Many[Table] = ()
    temperature: Many[Table] = Field(default=(), description="For each degree.")
    linearity: Many[Table] = ()
    drift: Many[Table] = Field(default=(), description="For each year.")

    power: Many[Table] = Field(default=(), description="A resistor's change for each watt.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.ranges:
            raise ValueError("needs at least one range")
        for index, range in enumerate(self.ranges):
            with under("ranges", index):
                for amount in filter(
                    None, (range.range, range.lowest, range.up_to, range.resolution)
                ):
                    amount.expect(self.dimension)
                if range.shown_in and range.shown_in.dimension != self.dimension:
                    raise Misplaced(("shown_in",), "is not a unit of this range")
                if range.range.unit.zero and not range.range.unit.celsius:
                    raise ValueError("write a range of temperature in °C or K")
                if range.resolution and range.resolution.value > range.full_scale > 0:
                    raise Misplaced(("resolution",), "is larger than the range")
        for key in TABLES:
            for index, table in enumerate(getattr(self, key)):
                with under(key, index):
                    table.check(self.dimension, [range.range.value for range in self.ranges])
        return self

    @property
    def dimension(self) -> Dimension:
        return self.ranges[0].range.dimension

    @property
    def unit(self) -> str:
        return "°C" if self.ranges[0].range.unit.celsius else si_symbol(self.dimension)

    @property
    def is_carried(self) -> bool:
        """Whether its values need a voltage to carry them."""
        return self.unit == "Hz"

    @property
    def nominal(self) -> float:
        """The value of a standard."""
        return self.ranges[0].range.value

    def port(self, name: str, range: Range | None = None) -> str:
        """The port behind a name such as input, output or sense."""
        return (self.ports | (range.ports if range else {})).get(name, name)

    def set_up(self, range: Range, is_sensed: bool) -> SetUp | None:
        return self.four_wire if is_sensed else range.commands or self.commands

    def test_volts(self, range: Range) -> float | None:
        return self.test_voltage if range.test_voltage is None else range.test_voltage

    def has_sign(self, range: Range) -> bool:
        """Whether a steady value may be negative."""
        if self.unipolar:
            return False
        return self.unit in ("V", "A", "°C") or bool(range.lowest and range.lowest.value < 0)

    @cached_property
    def ascending(self) -> list[Range]:
        return sorted(self.ranges, key=lambda range: range.full_scale)

    def bands(self, range: Range) -> list[Span]:
        """Of the first accuracy table that has any for the range."""
        for table in self.accuracy:
            rows = (
                row
                for row in table.parsed_rows
                if not row.ranges or range.range.value in row.ranges
            )
            if bands := [row.band for row in rows if row.band]:
                return sorted(bands, key=lambda band: (band.low, band.high))
        return []

    def named(self, value: float) -> Range | None:
        return next(
            (range for range in self.ranges if math.isclose(range.range.value, value)), None
        )

    def range_for(self, value: float) -> Range | None:
        """The smallest range that holds the value."""
        able = [range for range in self.ascending if range.holds(value)]
        roomy = (range for range in able if range.holds(value * (1 + self.headroom)))
        return next(roomy, able[0] if able else None)

    def resolution(self, range: Range) -> float:
        if range.resolution:
            return range.resolution.value
        return range.range.value / self.counts if self.counts else 0.0

    def resistance(self, range: Range) -> float | None:
        if range.resistance is None and self.burden:
            return self.burden / range.range.value
        return range.resistance


class Instrument(File):
    """The data sheet of one model."""

    like: str = Field(
        default="", description="Another instrument file, of which this gives the changes."
    )
    maker: str = ""
    model: str
    description: str = ""
    driver: str | None = Field(default=None, description="None for one that is operated by hand.")
    checked: bool = Field(default=True, description="False where its tables are another model's.")
    warm_up: Seconds | None = None
    zero_every: Seconds | None = None
    commands: Commands | None = Field(default=None, description="For 'driver: scpi'.")
    ports: dict[str, Port] = {}
    sources: dict[str, Function] = {}
    measures: dict[str, Function] = {}
    embodies: dict[str, Function] = Field(
        default={}, description="The value of a passive standard."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key, main in (("sources", "output"), ("measures", "input"), ("embodies", "")):
            for name, function in getattr(self, key).items():
                with under(key, name, "ports"):
                    used = [function.ports | range.ports for range in function.ranges]
                    is_named = all(main in {*ports, *self.ports} for ports in used)
                    if main and self.ports and not (is_named or function.channels):
                        raise ValueError(f"say which port it uses, as in 'ports: {{{main}: NAME}}'")
                    for port in (*function.ports.values(), *function.channels):
                        require(port, self.ports, "port")
                for index, range in enumerate(function.ranges):
                    with under(key, name, "ranges", index, "ports"):
                        for port in range.ports.values():
                            require(port, self.ports, "port")
        for name, port in self.ports.items():
            if port.follows:
                with under("ports", name, "follows"):
                    require(port.follows, self.ports, "port")
        if (self.driver == SCPI) != bool(self.commands):
            raise Misplaced(("commands",), "'driver: scpi' and 'commands' go together")
        if self.commands and not any(
            function.set_up(range, is_sensed=False)
            for function in self.measures.values()
            for range in function.ranges
        ):
            raise Misplaced(("measures",), "no function has 'commands'")
        for name, function in self.measures.items():
            with under("measures", name):
                self._check_commands(function)
        return self

    def _check_commands(self, function: Function) -> None:
        given = {("commands",): function.commands, ("four_wire",): function.four_wire}
        own = {("ranges", n, "commands"): range.commands for n, range in enumerate(function.ranges)}
        for keys, set_up in (*given.items(), *own.items()):
            if not set_up:
                continue
            with under(*keys):
                if not self.commands:
                    raise ValueError("needs 'driver: scpi' and 'commands' at the top of the file")
                for name in set_up.placeholders:
                    require(name, [*OF_THE_POINT, *self.commands.settings], "placeholder")
                is_locked = any("{range" in command for command in set_up.set) or keys in own
                if not is_locked and len(function.ranges) > 1 and not function.is_carried:
                    raise ValueError("no command sets the range: put {range} in one")

    @property
    def name(self) -> str:
        return f"{self.maker} {self.model}".strip()

    def functions(self, kind: Kind) -> dict[str, Function]:
        return {"source": self.sources, "meter": self.measures, "standard": self.embodies}[kind]

"""The procedure file: a method, written as data."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from calrunner.definitions.budget_file import SIZES, Modelled, StatedInput
from calrunner.definitions.fields import (
    Amount,
    Between,
    Degrees,
    Limit,
    Many,
    Name,
    Number,
    Positive,
    Probability,
    Seconds,
    StatedSettings,
    parsed,
)
from calrunner.definitions.instrument import Kind
from calrunner.definitions.names import DUT, unit_of
from calrunner.definitions.schema import Misplaced, Part, require, under
from calrunner.parsing.points import MAX_POINTS, Point, parse_point
from calrunner.parsing.quantities import parse_quantity
from calrunner.parsing.units import NUMBER, parse_unit
from calrunner.uncertainty.decision import Rule

ANY = "any"  # in a method: the function of the section that uses it
SHORT, OPEN = "short", "open"  # what a port is connected to at a zero point
MAX_READINGS = 10_000
ONE_YEAR = parse_quantity("1 year")
# Keys that take an input's value from a role, and those that take its uncertainty.
VALUES = ("read", "setting", "range", "input_resistance", "loading")
TERMS = ("specification", "temperature", "linearity", "drift", "resolution", "certificate")

Connection = dict[str, Many[str]]


class Role(Part):
    """What an instrument must be able to do to take this part."""

    source: str | None = None
    meter: str | None = None
    standard: str | None = None
    settings: StatedSettings = {}
    choose: Literal["least uncertainty"] | None = Field(
        default=None, description="Pick among the bench's standards afresh at each point."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.given("source", "meter", "standard")) != 1:
            raise ValueError("a role is exactly one of source, meter and standard")
        if self.choose and not self.standard:
            raise Misplaced(("choose",), "only a standard can be chosen point by point")
        return self

    @property
    def kind(self) -> Kind:
        if self.source:
            return "source"
        if self.meter:
            return "meter"
        return "standard"

    @property
    def function(self) -> str:
        return str(self.source or self.meter or self.standard)


class Lookup(Part):
    """Which of a role's accuracy tables is meant."""

    specification: str | None = Field(default=None, description="A role; its data sheet's limit.")
    table: Literal["accuracy", "gain"] = "accuracy"
    interval: Amount = ONE_YEAR
    confidence: Probability | None = None


class ProcedureInput(StatedInput, Lookup):
    """An input as in a budget file, or one that is taken from a role."""

    read: str | None = Field(default=None, description="A meter; its readings.")
    in_: Literal["divisions"] | None = Field(default=None, alias="in")
    setting: str | None = Field(default=None, description="A source; its output as it reports it.")
    range: str | None = Field(default=None, description="A meter; its range or volts a division.")
    input_resistance: str | None = Field(default=None, description="A meter; on the range in use.")
    loading: str | None = Field(default=None, description="A source; how much the load lowers it.")
    temperature: str | None = Field(
        default=None, description="A role; its coefficient times 'change'."
    )
    change: Degrees | None = None
    linearity: str | None = None
    drift: str | None = Field(default=None, description="A role; its drift since its certificate.")
    resolution: str | None = None
    certificate: str | None = None
    at: str | None = Field(default=None, description="The read input that this term is about.")
    corrected: bool | Literal["where certified"] = Field(
        default=False, description="Apply the errors on the standard's certificate."
    )
    interpolate: bool = Field(default=False, description="Between the values of those errors.")
    if_specified: bool = Field(
        default=False, description="Leave it out where there is no such table."
    )

    def _check_value(self) -> None:
        if not self.given(*VALUES, *TERMS):
            return super()._check_value()
        values = self.given("value", "readings", *VALUES)
        sizes = self.given(*SIZES, *TERMS)
        for keys in (values, sizes, self.given("read", "readings") + sizes):
            if len(keys) > 1:
                raise Misplaced((keys[1],), f"give only one of {' and '.join(keys)}")
        if bool(self.temperature) != (self.change is not None):
            raise ValueError("'temperature' and 'change' go together")
        if (
            self.given(*TERMS)
            and bool(self.k) != (self.distribution == "normal")
            and (self.k or not self.specification)
        ):
            raise ValueError("to take a table's limit as normal, give both the distribution and k")
        if self.corrected and self.specification in (None, DUT):
            raise Misplaced(("corrected",), "goes with the 'specification' of a standard")
        if self.interpolate and not self.corrected:
            raise Misplaced(("interpolate",), "goes with 'corrected'")

    @property
    def roles(self) -> dict[str, str]:
        return {key: getattr(self, key) for key in self.given(*VALUES, *TERMS)}


class Tolerance(Lookup):
    """A role's specification, or a limit in which % is of the nominal value."""

    limit: Limit | None = None
    rounded: bool = Field(default=False, description="To the nearest count, and halves upwards.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.given("specification", "limit")) != 1:
            raise ValueError("give either a specification or a limit")
        return self


class Decision(Part):
    """How a result becomes a verdict."""

    rule: Rule = "simple"
    guard_band: Positive = Field(
        default=1.0, description="In multiples of U: guarded and four-state."
    )
    in_tolerance: Probability = Field(
        default=0.95, description="The share of units that arrive good."
    )


def _as_span(value: Any) -> Any:
    return f"up to {value['max']}" if isinstance(value, dict) and set(value) == {"max"} else value


class Conditions(Part):
    """What must hold before and during the run."""

    temperature: Between | None = None
    humidity: (
        Annotated[
            Between,
            BeforeValidator(_as_span, json_schema_input_type=str | dict[Literal["max"], str]),
        ]
        | None
    ) = None
    every: Seconds = Field(default=3600.0, description="How often the room is recorded.")
    soak: Seconds | None = Field(default=None, description="The equipment's time in the room.")
    warm_up: Seconds = Field(
        default=0.0, description="For references, and a unit whose maker gives none."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.temperature and not parse_unit("K").dimension == self.temperature.dimension:
            raise Misplaced(("temperature",), "expected a span in °C, such as 23 ± 2 °C")
        if self.humidity and (self.humidity.dimension != NUMBER or self.humidity.high > 1):
            raise Misplaced(("humidity",), "expected a span in %, such as 50 ± 15 %")
        return self


class Stage(Part):
    """One set of readings, for a method that needs several at each point."""

    name: str
    read: Many[str]
    connect: Connection | None = None
    output: Number = Field(
        default=1.0, description="The source's output, in multiples of the point."
    )


class MethodStep(Part):
    """Points that share a connection."""

    name: str = ""
    connect: Connection | None = Field(
        default=None, description="port: port, or port: [ports in series]."
    )
    stages: tuple[Stage, ...] = ()
    settings: dict[str, StatedSettings] = Field(
        default={}, description="Changes to the roles' settings."
    )
    check_at: Amount | None = Field(
        default=None, description="The low level at which leads are checked."
    )
    points: Many[Annotated[Point, parsed(parse_point, "2 V 1 kHz")]] = ()


class Procedure(Modelled):
    """A method of calibration."""

    like: str = Field(default="", description="Another procedure, of which this gives the changes.")
    title: str
    revision: str = ""
    description: str = Field(default="", description="The method in words, for the certificate.")
    roles: dict[Name, Role]
    conditions: Conditions = Conditions()
    readings: int = Field(default=10, ge=2, le=MAX_READINGS)
    discard: int = Field(default=1, ge=0, le=100, description="Settling readings before those.")
    by_eye: Literal["each", "once"] = Field(
        default="each", description="Type each reading, or watch that many and type one value."
    )
    points_of: Literal["source", "dut"] = Field(
        default="source", description="A point is what the source gives, or the unit should read."
    )
    adjust: Probability | None = Field(
        default=None,
        description="Step the source, by up to this much, until the unit reads the point.",
    )
    inputs: dict[str, ProcedureInput]
    measurand: str | None = Field(
        default=None, description="A line of the model; the last if not given."
    )
    also: Many[str] = Field(
        default=(), description="Further lines to report, with their uncertainty."
    )
    tolerance: Tolerance | None = None
    decision: Decision = Decision()
    steps: tuple[MethodStep, ...] = Field(min_length=1)

    @property
    def source(self) -> str:
        """The role that sets the value: with no source, the unit itself."""
        return next((name for name, role in self.roles.items() if role.source), DUT)

    @property
    def is_passive(self) -> bool:
        return not self.roles[self.source].source

    @property
    def is_unit_a_source(self) -> bool:
        """Or a passive standard: its value is a setting, and another instrument reads it."""
        return self.source == DUT and not self.roles[DUT].meter

    @property
    def result(self) -> str:
        return self.measurand or self.parsed.name

    @property
    def reads(self) -> dict[str, str]:
        """The role that gives each read input."""
        return {name: entry.read for name, entry in self.inputs.items() if entry.read}

    def stages(self, step: MethodStep) -> tuple[Stage, ...]:
        return step.stages or (Stage.model_construct(name="", read=tuple(self.reads)),)

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.check_names(self.inputs)
        sources = sum(1 for role in self.roles.values() if role.source)
        dut = self.roles.get(DUT)
        if sources > 1 or not (sources or (dut and (dut.standard or len(self.roles) == 1))):
            cause = "exactly one role must be a source, unless the dut is a standard or is alone"
            raise Misplaced(("roles",), cause)
        if (self.adjust or self.points_of == DUT) and not (sources and dut and dut.meter):
            raise Misplaced(
                ("roles",), "'adjust' and 'points_of' need a source, and a meter as dut"
            )
        if sum(len(step.points) for step in self.steps) > MAX_POINTS:
            raise Misplaced(("steps",), f"more than the limit of {MAX_POINTS} points")
        if not self.reads:
            raise Misplaced(("inputs",), "no input is read: give one 'read: ROLE'")
        for key, names in (("measurand", [self.result]), ("also", self.also)):
            with under(key):
                for name in names:
                    require(name, self.parsed.results, "line of the model")
        for name, entry in self.inputs.items():
            with under("inputs", name):
                self._check_input(entry)
        if self.tolerance:
            with under("tolerance"):
                if "error" not in self.parsed.results:
                    raise ValueError("needs a line 'error = ...' in the model")
                require(self.tolerance.specification or self.source, self.roles, "role")
        for index, step in enumerate(self.steps):
            with under("steps", index):
                self._check_step(step)
        return self

    def _check_input(self, entry: ProcedureInput) -> None:
        kinds = dict.fromkeys(("read", "range", "input_resistance"), "meter")
        kinds |= dict.fromkeys(("setting", "loading"), "source")
        for key, role in entry.roles.items():
            with under(key):
                require(role, self.roles, "role")
                kind = self.roles[role].kind
                is_set = key == "setting" and role == self.source and kind == "standard"
                if kind != kinds.get(key, kind) and not is_set:
                    raise ValueError(f"needs a {kinds[key]}, which {role} is not")
                if self.roles[role].meter and role not in self.reads.values():
                    raise ValueError(f"no input reads {role}")
        if entry.at:
            with under("at"):
                require(entry.at, self.reads, "read input")

    def _check_step(self, step: MethodStep) -> None:
        with under("settings"):
            for role in step.settings:
                require(role, self.roles, "role")
        for index, point in enumerate(step.points):
            if point.step.lower() not in ("", step.name.lower()):
                cause = f"'{point.text}' is more than one point; is a comma missing?"
                raise Misplaced(("points", index), cause)
        stages = self.stages(step)
        if sorted(name for stage in stages for name in stage.read) != sorted(self.reads):
            raise Misplaced(("stages",), f"each of {', '.join(self.reads)} must be read once")
        for index, stage in enumerate(stages):
            if len({self.reads[name] for name in stage.read}) < len(stage.read):
                raise ValueError("a meter gives one input at a time: read the others in stages")
            connection = stage.connect or step.connect
            if not connection:
                raise ValueError("the key 'connect' is missing")
            keys = ("stages", index, "connect") if stage.connect else ("connect",)
            for first, rest in connection.items():
                with under(*keys, first):
                    is_zero = self.is_passive and rest in ((SHORT,), (OPEN,))
                    ends = (first,) if is_zero else (first, *rest)
                    for end in ends:
                        if end.count(".") != 1:
                            raise ValueError(f"expected ROLE.PORT, not {end!r}")
                        require(unit_of(end), self.roles, "role")

"""The bench file: a lab's own units, with their addresses and certificates."""

import math
import re
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from calrunner.definitions.fields import (
    Amount,
    Between,
    Day,
    Dof,
    Factor,
    Limit,
    Many,
    Name,
    Seconds,
    shaped,
)
from calrunner.definitions.names import unit_of
from calrunner.definitions.schema import File, Misplaced, Part, require, under
from calrunner.definitions.simulation import Simulation
from calrunner.parsing.units import NUMBER

_LOOPBACK = re.compile(r"(?i)((PRLGX-)?TCPIP\d*::|ASRLsocket://)127\.0\.0\.1[,:].*")


class RowScope(Part):
    """Where a figure holds. A key that is left out sets no bound."""

    function: str | None = None
    values: Between | None = Field(
        default=None, description="Of either polarity, unless an end is written negative."
    )
    frequency: Between | None = None
    range: Amount | None = Field(default=None, description="Only on this range of the unit.")

    @property
    def is_signed(self) -> bool:
        return bool(self.values and (self.values.low < 0 or self.values.zero))

    def covers(self, function: str, value: float, frequency: float, range: float = 0.0) -> bool:
        return (
            self.function in (None, function)
            and (not self.values or self.values.holds(value if self.is_signed else abs(value)))
            and (not self.frequency or self.frequency.holds(frequency))
            and (not self.range or math.isclose(self.range.value, range))
        )


class Certified(RowScope):
    """A row of a certificate: `expanded` with `k`, or a rectangular `limit`."""

    error: Amount | None = Field(
        default=None, description="At one value: what it shows or is set to, less the truth."
    )
    expanded: Limit | None = None
    k: Factor | None = None
    limit: Limit | None = None
    dof: Dof = float("inf")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.given("expanded", "k", "limit") not in (["expanded", "k"], ["limit"]):
            raise ValueError("give 'expanded' with 'k', or a 'limit'")
        if self.error:
            spans = filter(None, (self.values, self.frequency))
            if not self.values or any(span.low != span.high for span in spans):
                raise Misplaced(("error",), "an error belongs to one value and one frequency")
            with under("error"):
                self.error.expect(NUMBER if self.error.unit.relative else self.values.dimension)
        return self


class Stability(RowScope):
    """The most by which a standard moves from its certificate within the `interval`."""

    limit: Limit
    interval: Seconds
    source: str = Field(min_length=1, description="Its history, or its maker's word.")


class Capability(RowScope):
    """A row of the lab's CMC: the least U that it may report."""

    function: str
    expanded: Limit


class Certificate(Part):
    """The calibration of one of the lab's standards."""

    number: str
    issuer: str
    date: Day
    due: Day
    value: Amount | None = Field(
        default=None, description="The certified value of a passive standard."
    )
    uncertainty: tuple[Certified, ...] = Field(
        default=(), description="The first row that fits is used."
    )
    table: str | None = Field(
        default=None, description="More rows: a CSV or xlsx file, a DCC, or a run's folder."
    )
    stability: tuple[Stability, ...] = Field(default=(), description="For applying its errors.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.due < self.date:
            raise Misplaced(("due",), "is before the certificate's date")
        return self


class Unit(Part):
    """One instrument on the bench."""

    model: str = Field(description="The name of an instrument file.")
    serial: str = ""
    address: str | None = Field(
        default=None, description="A VISA resource; none if operated by hand."
    )
    adapter: str | None = Field(default=None, description="The Prologix adapter that it is behind.")
    baud: int = Field(default=9600, gt=0)
    terminals: Literal["front", "rear"] = "front"
    certificate: Certificate | None = None

    @property
    def on_loopback(self) -> bool:
        return not self.address or bool(_LOOPBACK.fullmatch(self.adapter or self.address))


class Lab(Part):
    """Who signs the certificates."""

    name: str
    address: str = ""
    country: Annotated[str, shaped("([A-Z]{2})?", "two capitals, such as DE")] = Field(
        default="", description="Two capitals, for the DCC."
    )
    accreditation: str = ""
    logo: str | None = Field(default=None, description="A PNG, JPEG or SVG file beside this one.")
    template: str | None = Field(default=None, description="A Typst file to use for certificates.")
    certificate_prefix: Annotated[str, shaped(r"[\w-]*", "letters, digits, - and _")] = ""
    cmc: tuple[Capability, ...] = ()


class Bench(File):
    """A lab's bench."""

    like: str = Field(
        default="", description="Another bench file, of which this gives the changes."
    )
    description: str = ""
    lab: Lab
    units: dict[Name, Unit]
    roles: dict[str, Many[str]] = Field(
        default={},
        description="ROLE or PROCEDURE.ROLE: UNIT or UNIT.CHANNEL; of several, the first able.",
    )
    visa: str = Field(default="", description="The VISA backend: @py, @ivi or a library's path.")
    standby_after: Seconds = Field(
        default=180.0, description="How long a dangerous output stays on at an unanswered prompt."
    )
    simulated: bool = Field(default=False, description="Its addresses are those of a simulator.")
    simulator: Annotated[str, shaped(r"127\.0\.0\.1:\d+", "127.0.0.1:PORT")] | None = Field(
        default=None, description="Written by 'calrunner sim'."
    )
    simulation: Simulation | None = None

    @property
    def is_simulated(self) -> bool:
        return bool(self.simulated or self.simulator or self.simulation)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.standby_after:
            raise Misplaced(("standby_after",), "must be above zero")
        for role, players in self.roles.items():
            with under("roles", role):
                for player in players:
                    require(unit_of(player), self.units, "unit")
        taken: dict[tuple[str | None, str], str] = {}
        for name, unit in self.units.items():
            where = ("units", name, "address")
            other = taken.setdefault((unit.adapter, (unit.address or name).upper()), name)
            if other != name:
                raise Misplaced(where, f"{other} has this address too")
            # Prompts about danger are answered unseen on a simulated bench.
            if self.is_simulated and not self.simulation and not unit.on_loopback:
                raise Misplaced(where, "a simulated bench may only have addresses on 127.0.0.1")
        if self.simulation:
            named = [
                *self.simulation.truth,
                *(fault.unit for fault in self.simulation.faults if fault.unit),
            ]
            with under("simulation"):
                for name in named:
                    require(name, self.units, "unit")
        return self

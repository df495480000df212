"""The hidden truth of a simulated bench."""

from typing import Annotated, Literal, Self

from pydantic import AwareDatetime, Field, model_validator

from calrunner.definitions.fields import (
    Amount,
    Celsius,
    Limit,
    Many,
    Number,
    Ohms,
    Seconds,
    parsed,
)
from calrunner.definitions.schema import Part
from calrunner.parsing.points import Point, parse_point

BusFault = Literal["timeout", "late", "garbled", "drop", "overload", "trip", "power-cycle", "mute"]
LeadFault = Literal["open", "reversed", "wrong-jack"]
HandFault = Literal["wrong-switch", "failed-check"]
ShotFault = Literal["missed-shot", "clipped-shot"]
# What a real unit may do, where no source settles it. docs/simulator.md says what each is.
Quirk = Literal[
    "waits-for-trigger", "moves-trigger", "leaves-termination", "late-operate", "late-sense",
    "rounded-adjout", "odd-ontime", "no-uncert", "uncert-when-on", "many-clients", "saves-address",
    "calibration-required", "secured-acal", "amplifier-limit",
]  # fmt: skip


class Flaw(Part):
    """How one function departs from the ideal: true or shown = ideal × (1 + gain) + offset."""

    gain: Number = 0.0
    offset: Amount | None = None
    ranges: Many[Amount] = Field(default=(), description="Only on these ranges of a meter.")
    drift: Number = Field(default=0.0, description="The change of gain in an hour.")
    noise: Limit | None = Field(default=None, description="The standard deviation of one reading.")


class Script(Part):
    """Readings that a meter gives, round and round, while a source stands at a point."""

    at: Annotated[Point, parsed(parse_point, "2 V 1 kHz")]
    port: str | None = Field(default=None, description="Only on this port or channel.")
    values: tuple[Amount, ...] = Field(min_length=1)


class Truth(Part):
    """What is really so about one unit."""

    flaws: dict[str, Flaw] = Field(default={}, description="By function.")
    value: Amount | None = Field(default=None, description="A passive standard's true value.")
    readings: Many[Script] = ()
    on_for: Seconds = Field(default=86_400.0, description="How long it has been on at the start.")
    since_zero: Seconds = 86_400.0
    terminals: Literal["front", "rear"] = "front"
    link: Literal["vxi11", "prologix", "socket", "serial"] = "vxi11"
    quirks: Many[Quirk] = ()
    pulse_scatter: Number = Field(
        default=0.0, description="A generator's change from shot to shot."
    )


class Fault(Part):
    """Something that goes wrong once. `mute` lasts."""

    kind: Literal[BusFault, LeadFault, HandFault, ShotFault]
    at: int = Field(default=1, ge=1, description="At which exchange, change, check or shot.")
    unit: str | None = Field(default=None, description="Count and strike only this unit.")


class Simulation(Part):
    """Makes a bench a simulated one."""

    start: AwareDatetime
    seed: int = Field(default=1, ge=0)
    temperature: Celsius = 23.0
    humidity: Number = 0.45
    lead_resistance: Ohms = Field(default=0.0, description="Of a pair of leads.")
    thermal_emf: Amount | None = None
    wiring: dict[str, Many[str]] = Field(
        default={}, description="The leads at the start, by unit.port."
    )
    truth: dict[str, Truth] = {}
    quirks: Many[Quirk] = Field(default=(), description="Of every unit and adapter.")
    faults: tuple[Fault, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not 0 <= self.humidity <= 1:
            raise ValueError("the humidity must be from 0 % to 100 %")
        return self

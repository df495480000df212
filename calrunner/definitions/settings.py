"""How an instrument is to be set: what a procedure asks for, and what a driver is handed."""

from dataclasses import dataclass, field
from typing import Any, Literal

from pydantic import Field

from calrunner.definitions.fields import Ohms, Positive, Seconds
from calrunner.definitions.schema import Part
from calrunner.notation import show


class Settings(Part):
    """A driver uses those that its instrument has. The defaults are the most accurate."""

    nplc: Positive = Field(default=100, description="Integration time, in power-line cycles.")
    method: Literal["sync", "analog", "random"] = Field(
        default="sync", description="For AC voltage."
    )
    resolution: Positive = Field(
        default=2e-5, description="For AC voltage, as a part of the range."
    )
    level_filter: bool = Field(
        default=True, description="For AC voltage, where the frequency allows it."
    )
    wideband: bool = Field(default=False, description="For AC voltage above 2 MHz.")
    offset_compensation: bool = Field(default=True, description="For resistance.")
    delay: Seconds | None = Field(default=None, description="From the trigger to the reading.")
    zero: bool = Field(
        default=False, description="Subtract a reading taken with the source in standby."
    )
    termination: Ohms | None = Field(default=None, description="An oscilloscope's 50 Ω input.")
    averages: int = Field(default=1, ge=1, description="Waveforms that an oscilloscope averages.")
    timebase: Seconds = Field(default=1e-4, description="An oscilloscope's time a division.")
    options: dict[str, str] = Field(
        default={}, description="Anything else, for a lab's own driver."
    )

    @property
    def stated(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in sorted(self.model_fields_set)}

    def with_changes(self, changes: "Settings | None") -> "Settings":
        return self.model_copy(update=changes.stated) if changes else self


@dataclass(frozen=True)
class Setup:
    """One instrument at one point, in SI units.

    `value` is a source's output, or what a meter should read. `frequency` is 0 for DC. `sensed`
    is true when sense leads are connected. `deviation` is how far a source's characterised value
    may be from `value`, as a part of it.
    """

    function: str
    unit: str
    value: float
    frequency: float
    range: float
    full_scale: float
    resolution: float
    range_name: str = ""
    channel: str = ""
    sensed: bool = False
    deviation: float = 0.0
    settings: Settings = field(default_factory=Settings)

    def __str__(self) -> str:
        level = show(self.value, self.unit, 9)
        return f"{level} {show(self.frequency, 'Hz')}" if self.frequency else level

"""How an instrument is to be set: what a driver declares, and what it is handed."""

from dataclasses import dataclass, field
from typing import Any, ClassVar

from pydantic import Field

from calrunner.definitions.fields import Ohms
from calrunner.definitions.schema import Part
from calrunner.notation import show


class CommonSettings(Part):
    """Those that the planning and the run act on themselves, whatever the instrument."""

    zero: bool = Field(
        default=False, description="Subtract a reading with the source in standby, or at 0 Ω."
    )
    ohms_zero: bool = Field(
        default=False, description="Zero a calibrator's ohms first, for its best floor."
    )
    termination: Ohms | None = Field(default=None, description="An input's switched load.")


class DeclaredSettings(Part):
    """A driver's own. The defaults are the most accurate.

    `quick` is what a lead check changes. A table also holds with more of any of `at_least`.
    """

    quick: ClassVar[dict[str, Any]] = {}
    at_least: ClassVar[tuple[str, ...]] = ()


@dataclass(frozen=True)
class Settings:
    """Each of `values` is an attribute. `given` names those that are no defaults."""

    values: dict[str, Any]
    given: tuple[str, ...] = ()

    def __getattr__(self, name: str) -> Any:
        try:
            return vars(self)["values"][name]
        except KeyError:
            raise AttributeError(f"there is no setting '{name}'") from None

    @property
    def stated(self) -> dict[str, Any]:
        return {key: self.values[key] for key in sorted(self.given)}

    def with_changes(self, changes: dict[str, Any]) -> "Settings":
        return Settings(self.values | changes, tuple(dict.fromkeys([*self.given, *changes])))


def _defaults() -> Settings:
    from calrunner.drivers.undeclared import UndeclaredSettings

    return Settings(dict(CommonSettings()) | dict(UndeclaredSettings()))


@dataclass(frozen=True)
class Setup:
    """One instrument at one point, in SI units.

    `value` is a source's output, or what a meter should read. `frequency` is 0 for DC. `sensed`
    is true when sense leads are connected, and `compensated` when they go to a 2-wire input.
    `deviation` is how far a source's characterised value may be from `value`, as a part of it.
    `amplitude` is the voltage that carries a frequency. `range_text`, `shown_in` and `position`
    are the panel's words. `port` is the name of the main pair of terminals. A clamp meter
    sees the current of so many `turns`.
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
    settings: Settings = field(default_factory=_defaults)
    compensated: bool = False
    amplitude: float = 0.0
    range_text: str = ""
    shown_in: str = ""
    position: str = ""
    port: str = ""
    turns: int = 1

    @property
    def volts(self) -> float:
        return self.amplitude or self.value * (self.unit == "V")

    def __str__(self) -> str:
        level = show(self.amplitude, "V") if self.amplitude else show(self.value, self.unit, 9)
        return f"{level} {show(self.frequency, 'Hz')}" if self.frequency else level

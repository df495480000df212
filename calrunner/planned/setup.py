"""How one instrument is set at one point. A driver is handed this."""

from dataclasses import dataclass, field
from typing import Any

from calrunner.notation import show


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
    """A released driver may read any of these from a Setup that its own test has made."""
    return Settings(
        {
            "zero": False,
            "ohms_zero": False,
            "termination": None,
            "nplc": 100.0,
            "delay": None,
            "method": "sync",
            "resolution": 2e-5,
            "level_filter": True,
            "wideband": False,
            "offset_compensation": True,
            "averages": 1,
            "timebase": 1e-4,
            "options": {},
        }
    )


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

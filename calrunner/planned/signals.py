"""What a step puts on the unit, or asks of it."""

from dataclasses import dataclass, replace

from calrunner.notation import show


@dataclass(frozen=True)
class Signal:
    """A `level` in a `unit`. `frequency` is 0 for DC.

    A level that is itself a frequency is carried by a voltage, its `amplitude`.
    """

    level: float
    unit: str
    frequency: float = 0.0
    amplitude: float = 0.0

    def at(self, level: float) -> "Signal":
        return replace(self, level=level + 0.0)

    def __str__(self) -> str:
        """With every digit, so that two signals are equal just when their texts are."""
        level = show(self.level, self.unit, 12)
        if self.amplitude:
            return f"{show(self.amplitude, 'V', 12)} {level}"
        return f"{level} {show(self.frequency, 'Hz', 12)}" if self.frequency else level

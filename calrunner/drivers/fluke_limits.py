"""The output limits that an operator can set on a Fluke calibrator's panel."""

from dataclasses import dataclass

from calrunner.drivers.protocols import exact
from calrunner.notation import show


@dataclass(frozen=True)
class OutputLimit:
    """The highest and the lowest output that is allowed in one unit."""

    unit: str
    positive: float
    negative: float

    @property
    def command(self) -> str:
        return f"LIMIT {exact(self.positive)} {self.unit}, {exact(self.negative)} {self.unit}"

    def narrowed_to(self, other: "OutputLimit") -> "OutputLimit":
        positive = min(self.positive, other.positive)
        negative = max(self.negative, other.negative)
        return OutputLimit(self.unit, positive, negative)

    def is_wider_than(self, other: "OutputLimit") -> bool:
        return self.positive > other.positive or self.negative < other.negative

    def side_exceeded_by(self, value: float) -> float | None:
        if value > self.positive:
            return self.positive
        if value < self.negative:
            return self.negative
        return None

    def __str__(self) -> str:
        return f"{show(self.negative, self.unit)} to {show(self.positive, self.unit)}"


Limits = dict[str, OutputLimit]  # for V, and for A


def limits_from(numbers: list[float]) -> Limits:
    """In the order of the reply to LIMIT?."""
    positive_volts, negative_volts, positive_amperes, negative_amperes = numbers
    return {
        "V": OutputLimit("V", positive_volts, -abs(negative_volts)),
        "A": OutputLimit("A", positive_amperes, -abs(negative_amperes)),
    }

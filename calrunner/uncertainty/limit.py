"""A limit that depends on the size of the value."""

from dataclasses import dataclass
from itertools import zip_longest


@dataclass(frozen=True)
class Limit:
    """A limit as it grows with the size x of the value: c0 + c1·x + c2·x² and so on."""

    coefficients: tuple[float, ...] = ()

    def at(self, value: float) -> float:
        return sum((c * abs(value) ** power for power, c in enumerate(self.coefficients)), 0.0)

    def times(self, factor: float, power: int = 0) -> "Limit":
        """Multiplied by factor · x**power."""
        return Limit((0.0,) * power + tuple(factor * c for c in self.coefficients))

    def __add__(self, other: "Limit") -> "Limit":
        pairs = zip_longest(self.coefficients, other.coefficients, fillvalue=0.0)
        return Limit(tuple(a + b for a, b in pairs))

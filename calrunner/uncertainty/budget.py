"""What goes into an evaluation: input quantities, the model, and the coverage wanted."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from calrunner.uncertainty.errors import BudgetError
from calrunner.uncertainty.model import Model

Shape = Literal["rectangular", "triangular", "arcsine"]
Distribution = Shape | Literal["normal", "t", "exact"]

# Half-width over standard deviation: GUM 4.3.7, 4.3.9 and H.1.3.4.
DIVISORS: dict[str, float] = {
    "rectangular": math.sqrt(3),
    "triangular": math.sqrt(6),
    "arcsine": math.sqrt(2),
}


@dataclass(frozen=True)
class DisplayUnit:
    """How a number is shown: SI value = shown × scale + offset."""

    symbol: str = ""
    scale: float = 1.0
    offset: float = 0.0

    def value(self, si: float) -> float:
        return (si - self.offset) / self.scale

    def difference(self, si: float) -> float:
        return si / self.scale


@dataclass(frozen=True)
class Input:
    """An input quantity in SI units. `step` is its readings' resolution, where known."""

    name: str
    value: float
    u: float = 0.0
    distribution: Distribution = "exact"
    dof: float = math.inf
    source: str = ""
    unit: DisplayUnit = DisplayUnit()
    readings: tuple[float, ...] = ()
    step: float | None = None


@dataclass(frozen=True)
class Coverage:
    """A fixed `k`, or a `probability`; `monte_carlo` takes that interval in place of k·u."""

    k: float | None = None
    probability: float | None = None
    monte_carlo: Literal["symmetric", "shortest"] | None = None

    @property
    def level(self) -> float:
        """The coverage probability; for a fixed k, that of a normal distribution."""
        return self.probability or math.erf((self.k or 2.0) / math.sqrt(2))


@dataclass(frozen=True)
class Budget:
    """`constants` are symbols of the model that deserve no line in the budget."""

    model: Model
    inputs: tuple[Input, ...]
    coverage: Coverage = Coverage(k=2.0)
    unit: DisplayUnit = DisplayUnit()
    constants: Mapping[str, float] = field(default_factory=dict)
    correlations: tuple[tuple[str, str, float], ...] = ()
    simultaneous: tuple[tuple[str, ...], ...] = ()
    reduction: tuple[tuple[str, ...], ...] = ()

    @property
    def values(self) -> dict[str, float]:
        return {**self.constants, **{quantity.name: quantity.value for quantity in self.inputs}}

    @property
    def by_name(self) -> dict[str, Input]:
        return {quantity.name: quantity for quantity in self.inputs}


def mean_and_u(readings: Sequence[float]) -> tuple[float, float]:
    """The mean and s/√n (GUM 4.2). Equal readings give exactly their value and zero."""
    count = len(readings)
    if count < 2:
        raise BudgetError("a type A evaluation needs at least two readings")
    offsets = [reading - readings[0] for reading in readings]
    shift = math.fsum(offsets) / count
    spread = math.hypot(*(offset - shift for offset in offsets))
    return readings[0] + shift, spread / math.sqrt(count * (count - 1))


def type_a(
    name: str, readings: Sequence[float], source: str, unit: DisplayUnit, step: float | None = None
) -> Input:
    mean, u = mean_and_u(readings)
    return Input(name, mean, u, "t", len(readings) - 1, source, unit, tuple(readings), step)

"""The inputs of a point's budget, as planning hands them on."""

from dataclasses import dataclass, field
from datetime import date

from calrunner.uncertainty.budget import Distribution
from calrunner.uncertainty.limit import Limit

SETTING = "(setting)"  # the source's output as it reports it; no input can have this name


@dataclass(frozen=True)
class Term:
    """An input of the model.

    `value` and `level` are numbers, or name where they come from: an input's readings, or SETTING.
    Its uncertainty is `limit` over `divisor`, at its value or, if that is zero, at its `level`.
    `role` is whose reading, setting or certified value it is. An `optional` term that comes to
    nothing gets no line. Readings are in multiples of `scale`, with steps of `step`. A term
    that the model does not name is `added_to` one that it does.
    """

    name: str
    unit: str
    source: str = ""
    value: float | str = 0.0
    role: str = ""
    limit: Limit = field(default_factory=Limit)
    level: float | str = 0.0
    divisor: float = 1.0
    distribution: Distribution = "exact"
    dof: float | None = None
    optional: bool = False
    stated_readings: tuple[float, ...] = ()
    scale: float = 1.0
    step: float | None = None
    added_to: str = ""
    is_correction: bool = False


@dataclass(frozen=True)
class Interval:
    """The last day on which what is counted for a standard holds."""

    name: str
    text: str
    until: date


@dataclass(frozen=True)
class PlannedCapability:
    """The least U that the lab may report, for values of a size from `low` to `high`."""

    limit: Limit
    low: float = 0.0
    high: float | None = None

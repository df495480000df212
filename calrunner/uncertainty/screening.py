"""Look at a series of readings before trusting s/√n. Nothing is ever removed."""

import math
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from calrunner.uncertainty.student import is_significant

# Each test cries wolf on one sound series in a hundred.
LEVEL = 0.01
FEWEST = 4


def screen(readings: Sequence[float], step: float | None = None) -> list[str]:
    """Warnings about an outlier, an unsettled first reading, or a trend."""
    if len(readings) < FEWEST or max(readings) == min(readings):
        return []
    series = np.subtract(readings, readings[0])
    warnings = []
    outlier = _outlier(series, step or _last_digit(readings))
    if outlier == 0:
        warnings.append("the first reading stands apart and may not have settled; it is kept")
    elif outlier is not None:
        warnings.append(f"reading {outlier + 1} is an outlier (Grubbs' test); it is kept")
    if direction := _trend(series):
        warnings.append(
            f"the readings show a {direction} trend, so s/√n may understate their uncertainty"
        )
    return warnings


def _last_digit(readings: Sequence[float]) -> float:
    return 10.0 ** min(int(Decimal(f"{reading:.12g}").as_tuple().exponent) for reading in readings)


def _outlier(series: np.ndarray, step: float) -> int | None:
    """Grubbs' test, as the t of the farthest reading against all the others."""
    count = len(series)
    index = int(np.argmax(np.abs(series - series.mean())))
    others = np.delete(series, index)
    # A display that flickers by one count has no outlier, however steady the rest is.
    spread = max(float(others.std(ddof=1)), step / math.sqrt(12))
    t = (series[index] - others.mean()) / (spread * math.sqrt(count / (count - 1)))
    return index if is_significant(t, count - 2, LEVEL / count) else None


def _trend(series: np.ndarray) -> str | None:
    """Whether the slope of a straight line through the readings differs from zero."""
    count = len(series)
    r = float(np.corrcoef(np.arange(count), series / np.ptp(series))[0, 1])
    t = r * math.sqrt((count - 2) / max(1 - r * r, 1e-30))
    if is_significant(t, count - 2, LEVEL):
        return "rising" if r > 0 else "falling"
    return None

"""Measure a recorded waveform."""

import numpy as np
from numpy.typing import NDArray

Volts = NDArray[np.float64]


def peak_over_baseline(volts: Volts, before_trigger: int, positive: bool) -> float:
    """The height of a pulse. The baseline is the first half of the time before the trigger."""
    sign = 1.0 if positive else -1.0
    pulse = sign * (volts - volts[: max(before_trigger // 2, 1)].mean())
    # The highest sample is the peak plus the worst of the noise, so average over the flat top.
    width = max(int(np.count_nonzero(pulse >= 0.95 * pulse.max())) // 5, 1)
    return sign * float(np.convolve(pulse, np.ones(width) / width, "valid").max())


def outline(volts: Volts, points: int = 250) -> tuple[float, ...]:
    """Few enough values to plot: in each stretch, the one that is farthest from zero."""
    stretches = volts[: len(volts) // points * points].reshape(points, -1)
    return tuple(stretches[np.arange(points), np.abs(stretches).argmax(axis=1)].tolist())

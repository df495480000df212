"""The simulated oscilloscope's front end: a signal in, nine-bit codes out."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

LEVELS = 6400  # a division, at a width of two bytes
_STEP, _LOWEST, _HIGHEST = 128, -32_768, 32_640
_RISE, _FALL = 60e-9, 3e-6


@dataclass(frozen=True)
class Trace:
    """One channel's record, with the settings that it was taken at."""

    codes: NDArray[np.int16]
    scale: float
    position: float
    offset: float
    interval: float
    start: float

    @property
    def volts(self) -> NDArray[np.float64]:
        return (self.codes / LEVELS - self.position) * self.scale + self.offset


def pulse(times: NDArray[np.float64]) -> NDArray[np.float64]:
    """A double exponential that begins at time zero and has a peak of one."""

    def shape(t: NDArray[np.float64] | float) -> NDArray[np.float64]:
        return np.asarray(np.exp(-t / _FALL) - np.exp(-t / _RISE))

    crest = np.log(_FALL / _RISE) * _RISE * _FALL / (_FALL - _RISE)
    return shape(np.maximum(times, 0)) / shape(crest)


def digitise(
    divisions: NDArray[np.float64], noise: float, sweeps: int, random: np.random.Generator
) -> NDArray[np.int16]:
    """Each sweep is quantised and clipped; averaging them gives up to 14 bits."""
    noisy = divisions + noise * random.standard_normal((min(sweeps, 64), len(divisions)))
    codes = np.clip(np.round(noisy * LEVELS / _STEP) * _STEP, _LOWEST, _HIGHEST)
    return np.asarray(np.round(codes.mean(axis=0) / 4) * 4, np.int16)

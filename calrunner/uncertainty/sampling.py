"""Random draws of a budget's inputs (JCGM 101 6.4), written into arrays that are used again."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from calrunner.uncertainty.budget import DIVISORS, Input
from calrunner.uncertainty.correlation import Ensemble

Draws = NDArray[np.floating[Any]]
_HALF_RANGE = 2.0**31


def draw(quantity: Input, random: np.random.Generator, out: Draws) -> Draws:
    """Fill `out` with values of an independent input."""
    size = len(out)
    scale = quantity.u * DIVISORS.get(quantity.distribution, 1.0)
    match quantity.distribution:
        case "rectangular":
            out[:] = _integers(random, size)
            scale /= _HALF_RANGE
        case "triangular":  # the sum of two rectangles, each halved so that it cannot overflow
            halves = _integers(random, 2 * size)
            halves >>= 1
            halves[:size] += halves[size:]
            out[:] = halves[:size]
            scale /= _HALF_RANGE
        case "arcsine":
            np.sin(_integers(random, size) * (math.pi / 2 / _HALF_RANGE), out=out)
        case _ if math.isfinite(quantity.dof):
            out[:] = random.standard_t(quantity.dof, size)
        case _:
            out[:] = _normals(random, size)
    out *= scale
    if quantity.value:
        out += quantity.value
    return out


def draw_together(ensemble: Ensemble, random: np.random.Generator, size: int) -> dict[str, Draws]:
    normals = ensemble.root @ random.standard_normal((len(ensemble.inputs), size))
    if ensemble.simultaneous:  # a multivariate t: all share one estimate of the scatter
        normals /= np.sqrt(random.chisquare(ensemble.dof, size) / ensemble.dof)
    draws = {}
    for quantity, row in zip(ensemble.inputs, normals, strict=True):
        deviations = row if ensemble.simultaneous else _reshape(quantity, row)
        draws[quantity.name] = quantity.value + quantity.u * deviations
    return draws


def _integers(random: np.random.Generator, size: int) -> NDArray[np.int32]:
    """Two 32-bit draws from each word: four billion levels are plenty, at half the cost."""
    return random.bit_generator.random_raw((size + 1) // 2).view(np.int32)[:size]


def _normals(random: np.random.Generator, size: int) -> Draws:
    """Box-Muller (JCGM 101 C.4), in the single precision that numpy vectorises.

    Only the deviation is single, never the value that it is added to. The tails reach 6.6 σ.
    """
    pairs = _integers(random, size + size % 2).astype(np.float32).reshape(2, -1)
    radius, angle = pairs
    np.abs(radius, out=radius)
    radius += 0.5
    radius *= 1 / _HALF_RANGE
    np.log(radius, out=radius)
    radius *= -2
    np.sqrt(radius, out=radius)
    angle *= math.pi / _HALF_RANGE
    cosine = np.cos(angle)
    np.sin(angle, out=angle)
    angle *= radius
    radius *= cosine
    return pairs.ravel()[:size]


def _reshape(quantity: Input, normal: Draws) -> Draws:
    """Give correlated normal draws the input's own distribution (a Gaussian copula)."""
    if quantity.distribution not in DIVISORS and math.isinf(quantity.dof):
        return normal
    from scipy.special import ndtr, stdtrit

    centred = 2 * ndtr(normal) - 1
    match quantity.distribution:
        case "rectangular":
            shaped = centred
        case "triangular":
            shaped = np.sign(centred) * (1 - np.sqrt(1 - np.abs(centred)))
        case "arcsine":
            shaped = np.sin(centred * math.pi / 2)
        case _:
            shaped = stdtrit(quantity.dof, ndtr(normal))
    return np.asarray(shaped * DIVISORS.get(quantity.distribution, 1.0))

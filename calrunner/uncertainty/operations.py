"""Everything that a model may do, each with its exact partial derivatives."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

# How the result's dimension follows from the arguments' (see dimensions.py).
Rule = Literal["same", "product", "quotient", "power", "root", "number", "angle"]


@dataclass(frozen=True)
class Operation:
    symbol: str
    function: np.ufunc
    partials: Callable[..., tuple[Any, ...]]
    rule: Rule


def _power_partials(x: Any, n: Any) -> tuple[Any, Any]:
    # Both limits exist at x = 0 although the plain formulas give 0 · ∞.
    return np.where(n == 0, 0.0, n * x ** (n - 1)), np.where(x == 0, 0.0, x**n * np.log(x))


ADD = Operation("+", np.add, lambda x, y: (1.0, 1.0), "same")
SUBTRACT = Operation("-", np.subtract, lambda x, y: (1.0, -1.0), "same")
MULTIPLY = Operation("*", np.multiply, lambda x, y: (y, x), "product")
DIVIDE = Operation("/", np.divide, lambda x, y: (1 / y, -x / y**2), "quotient")
POWER = Operation("**", np.power, _power_partials, "power")
NEGATE = Operation("-", np.negative, lambda x: (-1.0,), "same")
KEEP = Operation("+", np.positive, lambda x: (1.0,), "same")

FUNCTIONS = {
    operation.symbol: operation
    for operation in (
        Operation("sqrt", np.sqrt, lambda x: (0.5 / np.sqrt(x),), "root"),
        Operation("abs", np.absolute, lambda x: (np.copysign(1.0, x),), "same"),
        Operation("exp", np.exp, lambda x: (np.exp(x),), "number"),
        Operation("ln", np.log, lambda x: (1 / x,), "number"),
        Operation("log", np.log, lambda x: (1 / x,), "number"),
        Operation("log10", np.log10, lambda x: (1 / (x * np.log(10)),), "number"),
        Operation("sin", np.sin, lambda x: (np.cos(x),), "number"),
        Operation("cos", np.cos, lambda x: (-np.sin(x),), "number"),
        Operation("tan", np.tan, lambda x: (1 / np.cos(x) ** 2,), "number"),
        Operation("asin", np.arcsin, lambda x: (1 / np.sqrt(1 - x**2),), "number"),
        Operation("acos", np.arccos, lambda x: (-1 / np.sqrt(1 - x**2),), "number"),
        Operation("atan", np.arctan, lambda x: (1 / (1 + x**2),), "number"),
        Operation(
            "atan2", np.arctan2, lambda y, x: (x / (x**2 + y**2), -y / (x**2 + y**2)), "angle"
        ),
    )
}

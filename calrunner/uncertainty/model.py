"""A measurement model: parsed into steps, never executed as Python."""

import ast
import keyword
import math
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from calrunner.uncertainty import operations
from calrunner.uncertainty.errors import BudgetError
from calrunner.uncertainty.operations import FUNCTIONS, Operation

MAX_CHARACTERS = 10_000

_OPERATORS: dict[type, Operation] = {
    ast.Add: operations.ADD,
    ast.Sub: operations.SUBTRACT,
    ast.Mult: operations.MULTIPLY,
    ast.Div: operations.DIVIDE,
    ast.Pow: operations.POWER,
    ast.USub: operations.NEGATE,
    ast.UAdd: operations.KEEP,
}
# Names like any other, so the parser does not see them. Each is taken from the text as typed.
_KEYWORDS = re.compile(rf"\b({'|'.join(word for word in keyword.kwlist if word.islower())})\b")
_TYPOGRAPHY = str.maketrans(
    {"^": "**", "·": "*", "×": "*", "−": "-", "–": "-", "²": "**2", "³": "**3"}
)


@dataclass(frozen=True)
class Apply:
    """An operation on the results of earlier steps."""

    operation: Operation
    arguments: tuple[int, ...]
    line: int


# An input's name, a constant, or an operation.
Step = str | float | Apply


@dataclass(frozen=True)
class Model:
    """Steps in order of evaluation. The last one gives the quantity called `name`."""

    name: str
    steps: tuple[Step, ...]
    results: Mapping[str, int]

    @property
    def inputs(self) -> list[str]:
        return [step for step in self.steps if isinstance(step, str)]

    def of(self, name: str) -> "Model":
        """The part of the model on which one of its lines depends."""
        needed = {self.results[name]}
        for index in reversed(range(len(self.steps))):
            step = self.steps[index]
            if index in needed and isinstance(step, Apply):
                needed.update(step.arguments)
        place = {old: new for new, old in enumerate(sorted(needed))}
        steps = []
        for old in place:
            step = self.steps[old]
            if isinstance(step, Apply):
                arguments = tuple(place[argument] for argument in step.arguments)
                step = Apply(step.operation, arguments, step.line)
            steps.append(step)
        results = {line: place[old] for line, old in self.results.items() if old in place}
        return Model(name, tuple(steps), results)

    def evaluate(self, values: Mapping[str, Any]) -> Any:
        """The result for floats or arrays: NaN or infinite outside the model's domain."""
        return self._forward(values)[-1]

    def differentiate(self, values: Mapping[str, Any]) -> tuple[Any, dict[str, Any]]:
        """The result and its exact sensitivity to each input, by reverse accumulation."""
        results = self._forward(values)
        slopes: list[Any] = [0.0] * (len(results) - 1) + [1.0]
        with np.errstate(all="ignore"):
            for index, step in reversed(list(enumerate(self.steps))):
                if isinstance(step, Apply):
                    partials = step.operation.partials(*(results[i] for i in step.arguments))
                    for argument, partial in zip(step.arguments, partials, strict=True):
                        slopes[argument] = slopes[argument] + slopes[index] * partial
        pairs = zip(self.steps, slopes, strict=True)
        return results[-1], {step: slope for step, slope in pairs if isinstance(step, str)}

    def _forward(self, values: Mapping[str, Any]) -> list[Any]:
        results: list[Any] = []
        with np.errstate(all="ignore"):
            for step in self.steps:
                if isinstance(step, Apply):
                    results.append(step.operation.function(*[results[i] for i in step.arguments]))
                else:
                    results.append(np.asarray(values[step] if isinstance(step, str) else step))
        return results


def parse_model(lines: Sequence[str]) -> Model:
    """Parse lines of the form `name = expression`; a line may use those above it."""
    if not lines:
        raise BudgetError("the model is empty")
    if sum(map(len, lines)) > MAX_CHARACTERS:
        raise BudgetError(f"the model is longer than the limit of {MAX_CHARACTERS} characters")
    steps: list[Step] = []
    known: dict[str, int] = {}
    results: dict[str, int] = {}
    for number, line in enumerate(lines):
        name, text, tree = _parse_line(line, number)
        place: dict[ast.expr, int] = {}
        for node, operands in _children_first(tree):
            step = _step(node, tuple(place[operand] for operand in operands), text, number)
            if isinstance(step, str) and step in known:
                place[node] = known[step]
                continue
            place[node] = len(steps)
            steps.append(step)
            if isinstance(step, str):
                known[step] = place[node]
        if name in known:
            raise BudgetError(f"{name} is already an input or an earlier line", number)
        if not isinstance(tree, ast.BinOp | ast.UnaryOp | ast.Call):
            steps.append(Apply(operations.KEEP, (place[tree],), number))
        known[name] = results[name] = len(steps) - 1
    return Model(name, tuple(steps), results)


def _parse_line(line: str, number: int) -> tuple[str, str, ast.expr]:
    name, equals, text = (part.strip() for part in line.partition("="))
    if not equals or not name.isidentifier():
        raise BudgetError(f"expected 'name = expression', not {line!r}", number)
    text = " ".join(text.translate(_TYPOGRAPHY).split())
    try:
        if "#" in text:
            raise SyntaxError("unexpected #")
        masked = _KEYWORDS.sub(lambda word: "_" * len(word[0]), text)
        with warnings.catch_warnings(action="ignore"):
            return name, text, ast.parse(masked, mode="eval").body
    except (SyntaxError, ValueError) as error:
        cause = getattr(error, "msg", error)
        raise BudgetError(f"cannot read {text[:80]!r} as arithmetic: {cause}", number) from None
    except (RecursionError, MemoryError):
        raise BudgetError("the expression is nested too deeply", number) from None


def _children_first(tree: ast.expr) -> Iterator[tuple[ast.expr, list[ast.expr]]]:
    """Walk without recursion, because a long sum is a deep tree."""
    order = []
    waiting = [tree]
    while waiting:
        node = waiting.pop()
        match node:
            case ast.BinOp():
                operands = [node.left, node.right]
            case ast.UnaryOp():
                operands = [node.operand]
            case ast.Call():
                operands = node.args
            case _:
                operands = []
        order.append((node, operands))
        waiting.extend(operands)
    return reversed(order)


def _step(node: ast.expr, arguments: tuple[int, ...], text: str, line: int) -> Step:
    # Names are taken as typed: the parser would turn the micro sign into a Greek mu.
    written = text.encode()[node.col_offset : node.end_col_offset].decode()
    match node:
        case ast.Name():
            return math.pi if written == "pi" else written
        case ast.Constant(value=int() | float() as value) if not isinstance(value, bool):
            if abs(value) < 1e300:
                return float(value)
        case ast.BinOp() | ast.UnaryOp() if type(node.op) in _OPERATORS:
            return Apply(_OPERATORS[type(node.op)], arguments, line)
        case ast.Call(func=ast.Name(id=name), keywords=[]) if name in FUNCTIONS:
            if len(arguments) != FUNCTIONS[name].function.nin:
                raise BudgetError(f"{name} takes {FUNCTIONS[name].function.nin} argument(s)", line)
            return Apply(FUNCTIONS[name], arguments, line)
    allowed = f"numbers, names, + - * / **, pi and {', '.join(FUNCTIONS)}"
    raise BudgetError(f"{written[:80]!r} is not allowed: a model may use {allowed}", line)

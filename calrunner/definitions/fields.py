"""The kinds of value that a key in a file may hold."""

import math
import re
from collections.abc import Callable
from datetime import date
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BeforeValidator, GetPydanticSchema, WithJsonSchema
from pydantic_core import core_schema

from calrunner.parsing.dates import parse_date
from calrunner.parsing.formula import Formula, parse_formula
from calrunner.parsing.quantities import (
    Quantity,
    Span,
    parse_in,
    parse_quantity,
    parse_span,
    tidy,
)
from calrunner.parsing.units import Measure, parse_unit

T = TypeVar("T")


def parsed(parse: Callable[[Any], Any], example: str) -> Any:
    """Marks a field that is text in the file and whatever `parse` makes of it in the model."""
    return GetPydanticSchema(
        lambda *_: core_schema.no_info_plain_validator_function(parse),
        WithJsonSchema({"type": "string", "examples": [example]}).__get_pydantic_json_schema__,
    )


def shaped(pattern: str, expected: str) -> AfterValidator:
    """Marks text that must match a pattern, with words for the user in place of the pattern."""

    def check(text: str) -> str:
        if not re.fullmatch(pattern, text):
            raise ValueError(f"expected {expected}, not {text[:40]!r}")
        return text

    return AfterValidator(check)


def _size_in(unit: str, example: str) -> Any:
    def parse(text: object) -> float:
        value = parse_in(text, unit)
        if value < 0:
            raise ValueError(f"must not be negative: {text!r}")
        return value

    return parsed(parse, example)


def _positive(value: float) -> float:
    if value <= 0:
        raise ValueError("must be above zero")
    return value


def _coverage_factor(value: float) -> float:
    if value > 20:
        raise ValueError("expected a coverage factor such as 2, not a percentage")
    return value


def _probability(value: float) -> float:
    if not 0 < value < 1:
        raise ValueError("expected a probability such as 0.95 or 95 %")
    return value


def _dof(text: object) -> float:
    if tidy(text).lower() in (".inf", "inf", "infinite", "∞"):
        return math.inf
    if (dof := parse_in(text, "")) < 1:
        raise ValueError("degrees of freedom must be at least 1")
    return dof


def _one_column(formula: Formula) -> Formula:
    formula.check(None)
    return formula


def _celsius(text: object) -> float:
    return parse_quantity(text).on_scale("°C")


Number = Annotated[float, parsed(lambda text: parse_in(text, ""), "1e-6")]
Positive = Annotated[Number, AfterValidator(_positive)]
Factor = Annotated[Positive, AfterValidator(_coverage_factor)]
Probability = Annotated[Number, AfterValidator(_probability)]
Dof = Annotated[float, parsed(_dof, "9")]
Volts = Annotated[float, _size_in("V", "1000 V")]
Amperes = Annotated[float, _size_in("A", "30 mA")]
Ohms = Annotated[float, _size_in("ohm", "10 MΩ")]
Seconds = Annotated[float, _size_in("s", "4 h")]
VoltHertz = Annotated[float, _size_in("V*Hz", "1e8 V·Hz")]
Degrees = Annotated[float, _size_in("K", "2 °C")]
Celsius = Annotated[float, parsed(_celsius, "23 °C")]
Day = Annotated[date, parsed(parse_date, "2026-03-31")]
Amount = Annotated[Quantity, parsed(parse_quantity, "2 V")]
Between = Annotated[Span, parsed(parse_span, "40 Hz to 20 kHz")]
UnitText = Annotated[Measure, parsed(lambda text: parse_unit(tidy(text)), "mV")]
AnyLimit = Annotated[Formula, parsed(parse_formula, "30 ppm + 8 µV")]
Limit = Annotated[AnyLimit, AfterValidator(_one_column)]
# Each driver has its own, so they stay text until the instrument is known.
StatedSettings = Annotated[dict[str, Any], WithJsonSchema({"type": "object", "title": "Settings"})]
Name = Annotated[str, shaped(r"\w[\w -]*", "a name of letters, digits, spaces, - and _")]


class _OneOrMany:
    """Lets a single item stand for a list of one, in the model and in its JSON Schema."""

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        many = handler(schema)
        return {"anyOf": [many, many["items"]]}


Many = Annotated[
    tuple[T, ...],
    BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value]),
    _OneOrMany(),
]

"""The terms of a limit, and what each is a part of."""

import re
from dataclasses import dataclass, field, replace
from typing import Literal

from calrunner.parsing.quantities import Quantity, parse_quantity
from calrunner.parsing.units import NUMBER, Measure, parse_unit
from calrunner.uncertainty.limit import Limit

# A "second" is a per cent that follows another, where neither says of what. A "bare" is a whole
# number after a per cent.
Base = Literal[
    "fixed", "value", "second", "range", "full scale", "accuracy", "resolution", "bare",
    "division", "decibel",
]  # fmt: skip
_PARTS_OF: dict[Base, str] = {
    "value": r"readings?|rdn?g|rd|output|setting|(measured )?value|measurement|o\.? ?r",
    "range": r"range|rng",
    "full scale": r"full[- ]?scale|f\.? ?s|fsd",
    "accuracy": r"accuracy",
}
_STEPS: dict[Base, str] = {
    "resolution": r"counts?|cn?ts?|digits?|dgts?|digs?|ls[db]s?",
    "division": r"divs?|divisions?",
}
_SHARE = r"(?:%|(?i:ppm|ppb)|[pnµμum](?P<own>[VAΩ]|Hz)/(?P=own))"
_QUALIFIED = re.compile(
    rf"(?P<size>.*?{_SHARE})(?! ?(?i:rh)\b) ?(?:of (?:the )?)?(?P<of>[A-Za-z].*)"
)
_PLUS = re.compile(r"(?<!\d[eE])(?<![\^*])\+(?:/?-)?|±")


@dataclass(frozen=True)
class Scale:
    """What the terms refer to. A `range` of zero means that there is none to refer to.

    Without `reads_each_base`, a ratio is of the value and a division is the range.
    """

    unit: Measure = field(default_factory=lambda: parse_unit("V"))
    range: float = 0.0
    full_scale: float = 0.0
    resolution: float = 0.0
    division: float = 0.0
    accuracy: Limit = field(default_factory=Limit)
    is_data_sheet: bool = False
    reads_each_base: bool = True


@dataclass(frozen=True)
class FormulaTerm:
    size: Quantity
    base: Base
    text: str
    is_qualified: bool = False

    def limit(self, scale: Scale, sign: int) -> Limit:
        """Its size on the side with that sign."""
        size, base = self.size.value, self._base_on(scale)
        if base == "decibel":
            per_decade = 10 if scale.unit.dimension == parse_unit("W").dimension else 20
            return Limit((0.0, abs(10 ** (sign * min(size, 1000) / per_decade) - 1)))
        if base == "value":
            return Limit((0.0, size))
        if base == "accuracy":
            return scale.accuracy.times(size)
        base_size = 1.0 if base == "fixed" else getattr(scale, base.replace(" ", "_"))
        if not base_size and (base != "range" or not scale.is_data_sheet):
            lacking = "resolution" if base in ("resolution", "division") else "range"
            raise ValueError(f"{self.text!r} needs a {lacking}, and none is given")
        return Limit((size * base_size,))

    def _base_on(self, scale: Scale) -> Base:
        if self.base == "bare":
            return "fixed" if scale.unit.dimension == NUMBER else "resolution"
        if not scale.reads_each_base:
            is_ratio = self.size.dimension == NUMBER and self.size.unit.text
            if self.base in ("second", "decibel") or (self.base == "fixed" and is_ratio):
                return "value"
            return "range" if self.base == "division" else self.base
        if self.base == "second":
            return "range" if scale.is_data_sheet else "value"
        return "fixed" if self.base == "decibel" and scale.unit.decibel else self.base


def read_sum(text: str, heading: str) -> tuple[tuple[FormulaTerm, ...], ...]:
    parts = [part.strip() for part in _PLUS.split(text)]
    labels = _PLUS.split(heading) if heading else []
    for index, label in enumerate(labels[: len(parts)]):
        label = label.strip()
        unit = re.match(_SHARE, label)
        if re.fullmatch(r"[\d.,/ eE-]+", parts[index]):
            parts[index] += f" {label}"
        elif unit and parts[index].endswith(unit[0]):
            parts[index] += label[unit.end() :]
    terms: list[tuple[FormulaTerm, ...]] = []
    for part in parts:
        shares = [term[0] for term in terms if term[0].base in ("value", "range", "full scale")]
        term = _columns(part, is_first=not terms)
        first = term[0]
        base = first.base
        if shares and base == "fixed" and all(column.size.text.isdigit() for column in term):
            base = "bare"
        elif (
            base == "value"
            and not first.is_qualified
            and any(share.base == "value" for share in shares)
        ):
            base = "second"
        terms.append(tuple(replace(column, base=base) for column in term))
    return tuple(terms)


def _columns(text: str, is_first: bool) -> tuple[FormulaTerm, ...]:
    """One figure, or one for each column: "5 / 7 / 8 ppm"."""
    if grade := re.fullmatch(r"(?i)class (.+)", text):
        parse_quantity(grade[1]).expect(NUMBER)
        return (FormulaTerm(parse_quantity(f"{grade[1]} %"), "range", text),)
    size, base = _split(text, is_first)
    figures = re.split(r"(?<=\d) ?/ ?(?=[\d.])", size)
    unit = parse_quantity(figures[-1]).unit
    is_share = unit.relative or ("/" in unit.text and unit.dimension == NUMBER)
    if base in _STEPS and unit.text:
        raise ValueError(f"cannot read {text!r}: counts and divisions take no unit")
    is_qualified = bool(base)
    if not base:
        if is_share:
            base = "value"
        elif unit.decibel:
            base = "decibel"
        else:
            base = "fixed"
    terms = []
    for figure in figures:
        quantity = parse_quantity(figure, unit.text)
        if quantity.value < 0:
            raise ValueError(f"a limit or an uncertainty cannot be negative: {text!r}")
        written = figure if figure is figures[-1] else f"{quantity.text} {unit.text}"
        terms.append(FormulaTerm(quantity, base, written + text[len(size) :], is_qualified))
    return tuple(terms)


def _split(text: str, is_first: bool) -> tuple[str, Base | None]:
    """The figures with their unit, and what the words after them name."""
    if not text:
        raise ValueError("a term is missing before or after a +")
    for base, words in _STEPS.items():
        if base == "resolution" and not is_first:  # alone, 4 d is four days
            words += "|d"
        if steps := re.fullmatch(rf"(?i)(.*?[\d%]) ?(?:{words})\.?", text):
            return steps[1], base
    if qualified := _QUALIFIED.fullmatch(text):
        for base, words in _PARTS_OF.items():
            if re.fullmatch(rf"(?i)(?:{words})\.?", qualified["of"]):
                return qualified["size"], base
        raise ValueError(
            f"cannot read {text!r}: a part may be of the reading, the range or full scale"
        )
    if re.search(r"\bof\b", text):
        raise ValueError(f"cannot read {text!r}: only a % or ppm can be of something")
    return text, None

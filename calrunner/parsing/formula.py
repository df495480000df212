"""A data sheet's limit as it is printed: "42 ppm + 8 µV", "0.5 % + 3 counts", "class 1.0"."""

import re
from dataclasses import dataclass
from functools import lru_cache

from calrunner.parsing.quantities import parse_quantity, tidy
from calrunner.parsing.units import NUMBER, Dimension, describe

_BASES = {
    "reading": "value",
    "output": "value",
    "setting": "value",
    "value": "value",
    "range": "range",
    "accuracy": "accuracy",
    "count": "resolution",
    "digit": "resolution",
    "div": "range",  # an oscilloscope's range is its volts a division
}
_TERM = re.compile(r"(?P<size>.+?)(?: of (?P<of>\w+)| ?(?P<steps>count|digit|div)s?)?")


@dataclass(frozen=True)
class _Term:
    """`size` times the figure called `base`, or `size` itself when there is no base."""

    size: float
    base: str | None
    dimension: Dimension
    text: str


@dataclass(frozen=True)
class Formula:
    """Each term holds one figure, or one for each column: "5 / 7 / 8 / 9 ppm + 0.5 µV"."""

    terms: tuple[tuple[_Term, ...], ...]

    @property
    def text(self) -> str:
        return " + ".join(term[0].text for term in self.terms)

    @property
    def bases(self) -> set[str | None]:
        return {term[0].base for term in self.terms}

    def column(self, index: int) -> "Formula":
        return Formula(tuple((term[index if len(term) > 1 else 0],) for term in self.terms))

    def check(self, dimension: Dimension | None, columns: int = 1) -> None:
        for term in self.terms:
            if len(term) not in (1, columns):
                raise ValueError(f"expected {columns} figure(s) in each term, not {len(term)}")
            if dimension and term[0].base is None and term[0].dimension != dimension:
                raise ValueError(
                    f"{term[0].text!r} should be in {describe(dimension)}, %, ppm or counts"
                )

    def limit(self, value: float, **bases: float) -> float:
        """`bases` gives the range, resolution or accuracy, for terms that are a part of one."""
        figures = {"": 1.0, "value": abs(value), **bases}
        return sum(term[0].size * figures[term[0].base or ""] for term in self.terms)

    def parts(self, **bases: float) -> tuple[float, float]:
        """The fixed amount, and the share of the value."""
        share = sum(term[0].size for term in self.terms if term[0].base == "value")
        return self.limit(0.0, **bases), share


@lru_cache(maxsize=4096)
def parse_formula(text: object) -> Formula:
    text = re.sub(r"^(?:±|\+/-) ?\((.*)\)$", r"\1", tidy(text))
    return Formula(tuple(_columns(part.strip()) for part in re.split(r"(?<!\d[eE])\+", text)))


def _columns(text: str) -> tuple[_Term, ...]:
    if text.lower().startswith("class "):
        grade = parse_quantity(text[6:]).expect(NUMBER)
        return (_Term(grade / 100, "range", NUMBER, text),)
    match = _TERM.fullmatch(text)
    if not match or (match["of"] and match["of"] not in _BASES):
        raise ValueError(
            f"cannot read {text!r}: expected terms such as '8 ppm', '0.3 ppm of range', "
            "'5 µV', '3 counts' or 'class 1.0', joined by +"
        )
    figures = re.split(r"(?<=\d) ?/ ?(?=[\d.])", match["size"])
    unit = parse_quantity(figures[-1]).unit
    is_ratio = unit.dimension == NUMBER and bool(unit.text)
    base = _BASES.get(match["of"] or match["steps"] or ("value" if is_ratio else ""))
    if base and (unit.dimension != NUMBER or is_ratio == bool(match["steps"])):
        raise ValueError(f"cannot read {text!r}: write '0.1 % of range' or '3 counts'")
    sizes = [parse_quantity(figure, unit.text) for figure in figures]
    if any(size.value < 0 for size in sizes):
        raise ValueError(f"a limit cannot be negative: {text!r}")
    tail = text[match.end("size") :]
    return tuple(
        _Term(size.value, base, unit.dimension, f"{size.text} {unit.text}{tail}")
        if size is not sizes[-1]
        else _Term(size.value, base, unit.dimension, size.text + tail)
        for size in sizes
    )


def parse_simple_formula(text: object) -> Formula:
    """A formula in the value alone, as certificates and CMCs give."""
    formula = parse_formula(text)
    formula.check(None)
    if not formula.bases <= {None, "value"}:
        raise ValueError("expected a fixed amount, % or ppm of the value, or a sum of those")
    return formula

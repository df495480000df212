"""A limit as data sheets print it: "±(0.06% + 4)", "class 1.0", "+1 % / -6 %", "at most +2 V"."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from calrunner.parsing.formula_terms import FormulaTerm, Scale, read_sum
from calrunner.parsing.quantities import tidy
from calrunner.parsing.units import NUMBER, Dimension, describe
from calrunner.uncertainty.limit import Limit

_SIDES = "write ±{0} for both sides, 'at most +{0}' for one, or '+{0} / -0' for a limit at zero"
_CHOICE = re.compile(
    r"(?i)(?P<a>.+?),? or (?P<b>.+?),? \(?whichever is (?:the )?(?P<word>\w+)\)?"
    r"|(?:the )?(?P<word2>greater|larger|lesser|smaller) of (?P<a2>.+?),? (?:or|and) (?P<b2>.+)"
)
_GREATER = {"greater": True, "larger": True, "higher": True}
_GREATER |= dict.fromkeys(("less", "lesser", "smaller", "lower"), False)


@dataclass(frozen=True)
class Side:
    """A sum of terms, or the greater or lesser of several. Each term has a figure a column."""

    sums: tuple[tuple[tuple[FormulaTerm, ...], ...], ...]
    sign: int = 1
    is_greater: bool = True

    @property
    def text(self) -> str:
        sums = " or ".join(" + ".join(term[0].text for term in terms) for terms in self.sums)
        word = "greater" if self.is_greater else "less"
        return f"{sums}, whichever is {word}" if len(self.sums) > 1 else sums

    @property
    def first_term(self) -> FormulaTerm:
        """Of the first sum, in the first column."""
        terms = self.sums[0]
        columns = terms[0]
        return columns[0]

    def column(self, index: int) -> "Side":
        def chosen(term: tuple[FormulaTerm, ...]) -> tuple[FormulaTerm, ...]:
            return (term[index if len(term) > 1 else 0],)

        return replace(self, sums=tuple(tuple(map(chosen, terms)) for terms in self.sums))

    def pick(self, limits: list[Limit], value: float) -> Limit:
        return (max if self.is_greater else min)(limits, key=lambda limit: limit.at(value))

    def limit(self, value: float, scale: Scale, sign: int) -> Limit:
        sums = [sum((term[0].limit(scale, sign) for term in terms), Limit()) for terms in self.sums]
        return self.pick(sums, value).times(sign)


@dataclass(frozen=True)
class Formula:
    """A side that is None has no limit. `has_plus` marks "+2 V", which may mean either."""

    lower: Side | None
    upper: Side | None
    has_plus: bool = False

    @property
    def is_symmetric(self) -> bool:
        return bool(self.upper and self.lower == replace(self.upper, sign=-1))

    @property
    def text(self) -> str:
        def signed(side: Side) -> str:
            is_sum = len(side.sums) > 1 or len(side.sums[0]) > 1
            sign = "+" if side.sign > 0 else "-"
            return f"{sign}({side.text})" if is_sum else f"{sign}{side.text}"

        if self.upper and self.lower:
            both = f"{signed(self.upper)} / {signed(self.lower)}"
            return self.upper.text if self.is_symmetric else both
        side = self.upper or self.lower
        assert side
        return f"at {'most' if self.upper else 'least'} {signed(side)}"

    @property
    def terms(self) -> list[tuple[FormulaTerm, ...]]:
        sides = filter(None, (self.upper, None if self.is_symmetric else self.lower))
        return [term for side in sides for terms in side.sums for term in terms]

    @property
    def bases(self) -> set[str]:
        return {term[0].base for term in self.terms}

    def column(self, index: int) -> "Formula":
        lower, upper = (side.column(index) if side else None for side in (self.lower, self.upper))
        return Formula(lower, upper)

    def check(self, dimension: Dimension | None, columns: int = 1) -> None:
        if self.has_plus:
            raise ValueError(f"'+{self.text}' can be read in two ways: {_SIDES.format(self.text)}")
        for term in self.terms:
            first = term[0]
            if len(term) not in (1, columns):
                raise ValueError(f"expected {columns} figure(s) in each term, not {len(term)}")
            if not dimension or first.base != "fixed" or first.size.dimension == dimension:
                continue
            if not first.size.unit.text and first.size.value:
                raise ValueError(
                    f"{first.text!r} has no unit: give it one, or copy the table's heading, "
                    "as in heading: '% of reading + % of range'"
                )
            if first.size.value or first.size.dimension != NUMBER:
                raise ValueError(f"{first.text!r} should be in {describe(dimension)}, % or counts")

    def limits(self, value: float, scale: Scale) -> tuple[Limit | None, Limit | None]:
        """The lower and the upper, with their signs. Where there is a choice, at this value."""
        lower, upper = (
            side.limit(value, scale, side.sign) if side else None
            for side in (self.lower, self.upper)
        )
        if value < 0 and self.bases & {"value", "decibel"} and not scale.unit.celsius:
            # "+1 %" of a negative value makes it larger in size.
            return upper and upper.times(-1), lower and lower.times(-1)
        return lower, upper


def half_width(lower: Limit | None, upper: Limit | None, value: float) -> Limit:
    """As an uncertainty, unequal limits count with the wider side."""
    if not lower or not upper:
        raise ValueError("a one-sided limit cannot be an uncertainty: give both sides")
    return max(upper, lower.times(-1), key=lambda limit: limit.at(value))


@lru_cache(maxsize=4096)
def _parse(text: str, heading: str) -> Formula:
    if one := re.fullmatch(
        r"(?i)(at most|at least|max\.?|min\.?|<=?|>=?|≤|≥) ?([-+]?) ?(.+)", text
    ):
        if not one[2] and re.search("[1-9]", one[3]):
            raise ValueError(f"{text!r} can be read in two ways: {_SIDES.format(one[3])}")
        side = _side(one[3], heading, -1 if one[2] == "-" else 1)
        is_upper = one[1].lower().startswith(("at most", "max", "<", "≤"))
        return Formula(None, side) if is_upper else Formula(side, None)
    if two := re.fullmatch(r"([-+]) ?([^/\s].*?)(?: ?[/,;] ?| to )([-+]) ?(.+)", text):
        second = _side(two[4], heading, -1 if two[3] == "-" else 1)
        # In "+0.5/-0.2 V" the unit stands once.
        unit = second.first_term.size.unit.text if re.fullmatch(r"[\d.,]+", two[2]) else ""
        first = _side(f"{two[2]} {unit}".strip(), heading, -1 if two[1] == "-" else 1)
        if first.sign == second.sign:
            raise ValueError(f"expected one limit with + and one with -, not {text!r}")
        return Formula(first, second) if first.sign < 0 else Formula(second, first)
    has_plus = bool(re.match(r"\+(?!/?-)", text))
    unsigned = text[1:] if has_plus else text
    side = _side(unsigned.strip(), heading, 1)
    return Formula(replace(side, sign=-1), side, has_plus)


def parse_formula(text: object, heading: str = "") -> Formula:
    """`heading` is that of the table: it gives bare figures their meaning."""
    return _parse(tidy(text), tidy(heading))


def _side(text: str, heading: str, sign: int) -> Side:
    text = _unwrapped(text)
    if not (choice := _CHOICE.fullmatch(text)):
        if " or " in text:
            raise ValueError(f"say which of {text!r} holds, as in ', whichever is greater'")
        return Side((read_sum(text, _unwrapped(heading)),), sign)
    word = (choice["word"] or choice["word2"]).lower()
    if word not in _GREATER:
        raise ValueError(f"expected 'whichever is greater' or 'less', not {word!r}")
    parts = choice["a"] or choice["a2"], choice["b"] or choice["b2"]
    return Side(tuple(read_sum(_unwrapped(part), "") for part in parts), sign, _GREATER[word])


def _unwrapped(text: str) -> str:
    text = re.sub(r"^(±|\+/?-) ?", "", text.strip())
    inner = re.fullmatch(r"[(\[]([^()\[\]]*)[)\]]", text)
    return _unwrapped(inner[1]) if inner else text

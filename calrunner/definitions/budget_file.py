"""The budget file, and the parts of it that a procedure shares."""

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Literal, Self

from pydantic import Field, model_validator

from calrunner.definitions.celsius import place_zero
from calrunner.definitions.fields import (
    Amount,
    AnyLimit,
    Dof,
    Factor,
    Many,
    Number,
    Probability,
    UnitText,
)
from calrunner.definitions.schema import File, Misplaced, Part, require, under
from calrunner.parsing.formula import Formula, half_width
from calrunner.parsing.formula_terms import FormulaTerm
from calrunner.parsing.quantities import OVERLOAD, Quantity, parse_quantity
from calrunner.parsing.units import (
    NUMBER,
    Dimension,
    Measure,
    describe,
    parse_unit,
    si_symbol,
)
from calrunner.uncertainty.budget import (
    DIVISORS,
    Budget,
    Coverage,
    DisplayUnit,
    Distribution,
    Input,
    type_a,
)
from calrunner.uncertainty.dimensions import dimensions_of
from calrunner.uncertainty.errors import BudgetError
from calrunner.uncertainty.limit import Limit
from calrunner.uncertainty.model import Model, parse_model
from calrunner.uncertainty.student import coverage_factor

MAX_INPUTS = 500
SIZES = ("limit", "expanded", "standard")
TIES = ("correlations", "simultaneous", "reduction")


class StatedInput(Part):
    """An input quantity written out in full."""

    value: Amount | None = None
    readings: tuple[Amount, ...] | None = None
    unit: UnitText | None = Field(
        default=None, description="For numbers that have none of their own."
    )
    limit: AnyLimit | None = Field(default=None, description="A half-width; needs a distribution.")
    distribution: Literal["rectangular", "triangular", "arcsine", "normal"] | None = None
    expanded: AnyLimit | None = Field(default=None, description="Needs k or a probability.")
    k: Factor | None = None
    probability: Probability | None = None
    standard: AnyLimit | None = None
    is_: Literal["temperature", "difference"] | None = Field(
        default=None, alias="is", description="For degrees, where the model does not settle it."
    )
    dof: Dof = math.inf
    source: str = Field(default="", description="Where the figure comes from.")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.readings is not None and len(self.readings) < 2:
            raise Misplaced(("readings",), "needs at least two readings; for one, give a 'value'")
        sizes = self.given("readings", *SIZES)
        if len(sizes) > 1:
            raise Misplaced((sizes[1],), f"give only one of {' and '.join(sizes)}")
        if self.readings and (extra := self.given("value", "dof")):
            raise Misplaced((extra[0],), f"the readings give the {extra[0]}; remove this key")
        if self.limit and self.distribution in (None, "normal"):
            raise ValueError("a limit needs a distribution: rectangular, triangular or arcsine")
        if self.expanded and len(self.given("k", "probability")) != 1:
            raise ValueError("an expanded uncertainty needs either k or a probability")
        if self.expanded and self.distribution not in (None, "normal"):
            raise Misplaced(("distribution",), "an expanded uncertainty is taken as normal")
        self._check_value()
        return self

    def _check_value(self) -> None:
        if not self.given("value", "readings"):
            raise ValueError("needs a value or readings")
        if not self.expanded and (extra := self.given("k", "probability")):
            raise Misplaced((extra[0],), "belongs with 'expanded', which is missing")
        if not self.given(*SIZES) and (extra := self.given("distribution", "dof")):
            raise Misplaced((extra[0],), f"needs one of {', '.join(SIZES)}")
        self.stated("")

    @property
    def measure(self) -> Measure:
        first = self.readings[0] if self.readings else self.value
        return self._with_unit(first).unit if first else parse_unit("")

    def stated(self, name: str) -> Input:
        """The input in SI units, from this entry alone."""
        dimension = self.measure.dimension
        unit = DisplayUnit(si_symbol(dimension))
        if self.value:
            value = self._with_unit(self.value).value
            return self.around(name, value, dimension, self.source or "stated")
        readings = []
        for index, reading in enumerate(self.readings or ()):
            with under("readings", index):
                readings.append(self._with_unit(reading).on_scale(self.measure.text))
                if abs(parse_quantity(reading.text).value) >= OVERLOAD:
                    raise ValueError(f"{reading.text} is an overload, not a reading")
        return type_a(name, readings, self.source or f"{len(readings)} readings", unit)

    def around(self, name: str, value: float, dimension: Dimension, source: str) -> Input:
        """The input with this value and the uncertainty that is written here, if any."""
        unit = DisplayUnit(si_symbol(dimension))
        for key in self.given(*SIZES):
            size = self.size(key, dimension, value).at(value)
            divisor, distribution = self.spread(key)
            return Input(name, value, size / divisor, distribution, self.dof, source, unit)
        return Input(name, value, source=source, unit=unit)

    def spread(self, key: str) -> tuple[float, Distribution]:
        """The divisor and distribution of a limit, an expanded or a standard uncertainty."""
        if key == "expanded":
            return self.k or coverage_factor(self.probability or 0.95, self.dof), "normal"
        shape = self.distribution or "normal"
        return (DIVISORS[shape] if key == "limit" else 1.0), shape

    def doubts(self, name: str) -> list[str]:
        """Beside a value in % or ppm, an uncertainty can be meant in two ways."""
        doubts = []
        formulas = [getattr(self, key) for key in self.given(*SIZES)]
        terms = [columns[0] for formula in formulas for columns in formula.terms]
        for term in terms:
            size = term.size
            if term.base == "second":
                doubts.append(f"{name}: {size.text} is taken of the value too; say 'of reading'")
            if self._is_ratio and size.value and not size.unit.text and not self.unit:
                doubts.append(
                    f"{name}: {size.text} is taken as a plain number; "
                    f"if it is in {self.measure.text}, write 'unit: {self.measure.text}'"
                )
            if self._is_ratio and size.value and size.unit.relative and not term.is_qualified:
                doubts.append(
                    f"{name}: {size.text} is taken as a part of the value; "
                    f"if it is in the value's own terms, write {size.value:g}"
                )
        return doubts

    @property
    def _is_ratio(self) -> bool:
        return self.measure.dimension == NUMBER and self.measure.scale != 1

    def size(self, key: str, dimension: Dimension, value: float) -> Limit:
        """A limit or an uncertainty. Of unequal sides, the wider."""
        formula: Formula = getattr(self, key)
        with under(key):
            replace(formula, has_plus=False).check(None)
            sides: list[Limit | None] = []
            for side in (formula.lower, formula.upper):
                if not side:
                    sides.append(None)
                    continue
                limits = []
                for terms in side.sums:
                    parts = (self._term(columns[0], dimension) for columns in terms)
                    limits.append(sum(parts, Limit()))
                sides.append(side.pick(limits, value).times(side.sign))
            return half_width(sides[0], sides[1], value)

    def _term(self, term: FormulaTerm, dimension: Dimension) -> Limit:
        size = term.size
        if term.base not in ("fixed", "value", "second", "decibel") and not (
            term.base == "bare" and (self.unit or dimension == NUMBER)
        ):
            raise ValueError(f"{term.text!r} needs a range or a resolution: write its amount")
        if size.unit.decibel and not self.measure.decibel:
            raise ValueError(f"{size.text} needs a value in dB: convert it in the model")
        is_ratio = "/" in size.unit.text and size.dimension == NUMBER != dimension  # µV/V
        if not (size.unit.relative or is_ratio):
            is_bare = self._is_ratio and not self.unit and not size.unit.text
            if is_bare and self.value and size.value > abs(self.value.value) / 5:
                own = f"{size.text} {self.measure.text}"
                raise ValueError(
                    f"is {size.text} a plain number, or {own}? Write 'unit: {self.measure.text}' "
                    "in this input, or the value as a plain number"
                )
            return Limit((self._with_unit(size).expect(dimension) if size.value else 0.0,))
        is_alone = all(len(getattr(self, key).terms) == 1 for key in self.given(*SIZES))
        if is_alone and size.value and self.value and not self.value.value:
            remedy = f"write {size.value:g}" if dimension == NUMBER else "give it the value's unit"
            raise ValueError(f"{size.text} of a value of zero is zero: {remedy}")
        return Limit((0.0, size.value))

    def _with_unit(self, quantity: Quantity) -> Quantity:
        return parse_quantity(quantity.text, self.unit.text) if self.unit else quantity


class StatedCoverage(Part):
    """A fixed coverage factor, or a probability for Student's t."""

    k: Factor | None = None
    probability: Probability | None = None
    monte_carlo: Literal["symmetric", "shortest"] | None = Field(
        default=None, description="Report this Monte Carlo interval in place of k·u."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.given("k", "probability")) != 1:
            raise ValueError("give either k or a probability")
        return self


class Modelled(File):
    """What budget files and procedures have in common."""

    title: str = ""
    model: Many[str] = Field(description="Lines of the form 'name = expression'.")
    correlations: tuple[tuple[str, str, Number], ...] = ()
    simultaneous: tuple[tuple[str, ...], ...] = Field(
        default=(), description="Inputs read together."
    )
    reduction: tuple[tuple[str, ...], ...] = Field(
        default=(), description="Inputs for which the model is evaluated reading by reading."
    )
    coverage: StatedCoverage | None = Field(default=None, description="k = 2 when not given.")
    relative: bool = Field(default=False, description="Show the budget in relative terms.")

    @property
    def lines(self) -> tuple[str, ...]:
        return tuple(line for text in self.model for line in text.splitlines() if line.strip())

    @property
    def wanted_coverage(self) -> Coverage:
        return Coverage(**dict(self.coverage)) if self.coverage else Coverage(k=2.0)

    @cached_property
    def parsed(self) -> Model:
        try:
            return parse_model(self.lines)
        except BudgetError as error:
            raise Misplaced(("model", error.line or 0), error) from None

    def check_names(self, inputs: Mapping[str, object]) -> None:
        if len(inputs) > MAX_INPUTS:
            raise Misplaced(("inputs",), f"more than the limit of {MAX_INPUTS} inputs")
        used = self.parsed.inputs
        for name in used:
            line = next(n for n, text in enumerate(self.model) if name in text)
            with under("model", line):
                require(name, inputs, "input")
        for name in inputs:
            if name not in used:
                raise Misplaced(("inputs", name), "the model does not use this input")
        for key in TIES:
            for index, group in enumerate(getattr(self, key)):
                names = group[:2] if key == "correlations" else group
                with under(key, index):
                    for name in names:
                        require(name, inputs, "input")

    def dimensions(self, inputs: Mapping[str, Dimension]) -> dict[str, Dimension]:
        try:
            return dimensions_of(self.parsed, inputs, NUMBER, describe)
        except BudgetError as error:
            raise self.document.error(("model", error.line or 0), error) from None


class BudgetFile(Modelled):
    """An uncertainty budget on its own."""

    unit: UnitText | None = Field(
        default=None, description="Of the result; °C or its SI unit when not given."
    )
    inputs: dict[str, StatedInput]

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.check_names(self.inputs)
        return self

    def budget(self) -> tuple[Budget, list[str]]:
        """The budget, and any doubts about how it was read."""
        measures = {name: entry.measure for name, entry in self.inputs.items()}
        name = self.parsed.name
        dimensions = {name: measure.dimension for name, measure in measures.items()}
        dimension = self.dimensions(dimensions)[name]
        shown = self._result_unit(dimension, measures.values())
        unit = DisplayUnit(shown.text, float(shown.scale))
        inputs = [entry.stated(name) for name, entry in self.inputs.items()]
        for index, quantity in enumerate(inputs):
            measure = measures[quantity.name]
            if measure.zero:
                degrees = "°C" if measure.celsius else measure.text
                inputs[index] = replace(quantity, unit=DisplayUnit(degrees, float(measure.scale)))
            elif measure.dimension == dimension != NUMBER:
                inputs[index] = replace(quantity, unit=DisplayUnit("K") if shown.zero else unit)
        stated = {name: entry.is_ for name, entry in self.inputs.items() if entry.is_}
        ties = self.correlations, self.simultaneous, self.reduction
        budget = Budget(self.parsed.of(name), tuple(inputs), self.wanted_coverage, unit, {}, *ties)
        budget, doubts = place_zero(budget, measures, shown, stated)
        for input_name, entry in self.inputs.items():
            doubts += entry.doubts(input_name)
        return budget, doubts

    def _result_unit(self, dimension: Dimension, inputs: Collection[Measure]) -> Measure:
        if not self.unit:
            celsius = (
                measure for measure in inputs if measure.zero and measure.dimension == dimension
            )
            return next(celsius, parse_unit(si_symbol(dimension)))
        if self.unit.dimension != dimension:
            cause = f"the model gives {describe(dimension)}, not {self.unit.text}"
            raise self.document.error(("unit",), cause)
        has_logarithm = re.search(r"\b(log10|log|ln) *\(", " ".join(self.model))
        if (
            self.unit.decibel
            and not has_logarithm
            and not any(measure.decibel for measure in inputs)
        ):
            raise self.document.error(("unit",), "a ratio becomes dB only by log10 in the model")
        return self.unit

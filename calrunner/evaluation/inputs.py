"""From a point's planned terms and what was observed to its budget."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from statistics import fmean

from calrunner.planned.steps import PlannedMethod, PlannedPoint
from calrunner.planned.terms import SETTING, Term
from calrunner.uncertainty.budget import Budget, DisplayUnit, Distribution, Input, type_a
from calrunner.uncertainty.model import Model, parse_model

# For a recall: turns a role's reading, setting or certified value into what it really was.
Truth = Mapping[str, Callable[[float], float]]


@dataclass(frozen=True)
class Observed:
    """What one attempt gave, in SI units: each input's readings and zero, and the source's word."""

    readings: Mapping[str, Sequence[float]]
    setting: float
    zeros: Mapping[str, float] = field(default_factory=dict)
    problem: str = ""  # why the unit gave no reading
    # For an input that was typed once, or as its lowest and highest: the updates that were watched.
    watched: Mapping[str, int] = field(default_factory=dict)


def expected(point: PlannedPoint) -> Observed:
    """Steady readings of the nominal values, for a prediction."""
    meters = {name: meter for stage in point.stages for name, meter in stage.meters.items()}
    readings = {name: [meter.setup.value] * 2 for name, meter in meters.items()}
    return Observed(readings, point.stages[0].source.setup.value)


class Inputs:
    def __init__(
        self,
        method: PlannedMethod,
        point: PlannedPoint,
        observed: Observed,
        truth: Truth | None = None,
    ) -> None:
        self._method, self._point, self._observed = method, point, observed
        self._truth = truth or {}
        self.readings = {
            term.name: self._readings(term) for term in point.terms if term.value == term.name
        }
        self._added = tuple((term.added_to, term.name) for term in point.terms if term.added_to)
        self.inputs: list[Input] = []
        self._constants: dict[str, float] = {}
        for term in point.terms:
            quantity = self._input(term)
            if term.optional and not quantity.value and not quantity.u:
                self._constants[term.name] = 0.0
            else:
                self.inputs.append(quantity)

    def budget(self, line: str) -> Budget:
        method = self._method
        return Budget(
            _model(method.model, line, self._added),
            tuple(self.inputs),
            method.coverage,
            DisplayUnit(self._point.units[line]),
            self._constants,
            method.correlations,
            method.simultaneous,
            method.reduction,
        )

    def resolve(self, value: float | str) -> float:
        if value == SETTING:
            return self._observed.setting
        return fmean(self.readings[value]) if isinstance(value, str) else value

    def _readings(self, term: Term) -> list[float]:
        """The zero is corrected too, so that an offset cancels here as it did at the bench."""
        true = self._truth.get(term.role, float)
        zero = self._observed.zeros.get(term.name)
        offset = 0.0 if zero is None else true(zero)
        offset -= self._source_mismatch(term.name)
        return [true(reading) - offset for reading in self._observed.readings[term.name]]

    def _source_mismatch(self, name: str) -> float:
        """A model takes each stage's output as a multiple of the first, which an offset upsets."""
        first = self._point.stages[0]
        stage = next(stage for stage in self._point.stages if name in stage.reads)
        true = self._truth.get(first.source_role)
        level = stage.source.setup.value
        if not true or stage is first or not level or not first.source.setup.value:
            return 0.0
        assumed = level / first.source.setup.value * true(first.source.setup.value)
        return (assumed - true(level)) * stage.meters[name].setup.value / level

    def _input(self, term: Term) -> Input:
        unit = DisplayUnit(term.unit)
        if term.name in self.readings:
            readings = [reading / term.scale for reading in self.readings[term.name]]
            if updates := self._observed.watched.get(term.name):
                return _watched(term, readings, updates)
            source = f"{len(readings)} readings of the {term.source}"
            return type_a(term.name, readings, source, unit, term.step)
        if term.stated_readings:
            return type_a(term.name, term.stated_readings, term.source, unit)
        value = self._truth.get(term.role, float)(self.resolve(term.value))
        if term.is_correction and term.role in self._truth:
            value = 0.0  # the error that is now known stands in place of the certificate's
        u = term.limit.at(value or self.resolve(term.level)) / term.divisor
        return Input(
            term.name, value, u, term.distribution, term.dof or math.inf, term.source, unit
        )


def _watched(term: Term, ends: list[float], updates: int) -> Input:
    """No statistics were taken, so any flicker counts as rectangular between its ends."""
    flicker = (max(ends) - min(ends)) / 2
    unit = DisplayUnit(term.unit)
    source = f"one reading of the {term.source}"
    if updates > 1:
        seen = "lowest and highest" if flicker else "steady"
        source = f"the display of the {term.source}, {seen} over {updates} updates"
    shape: Distribution = "rectangular" if flicker else "exact"
    return Input(term.name, fmean(ends), flicker / math.sqrt(3), shape, math.inf, source, unit)


@lru_cache(maxsize=256)
def _model(lines: tuple[str, ...], line: str, added: tuple[tuple[str, str], ...]) -> Model:
    for name, extra in added:
        word = re.compile(rf"(?<![\w.]){re.escape(name)}(?!\w)")
        lines = tuple(word.sub(f"({name} + {extra})", text) for text in lines)
    return parse_model(lines).of(line)

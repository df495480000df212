"""One point's result and verdict, measured or predicted."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from calrunner.evaluation.inputs import Inputs, Observed, Truth, expected
from calrunner.notation import function_title, show
from calrunner.planned.steps import Bounded, ErrorLimits, PlannedMethod, PlannedPoint
from calrunner.uncertainty import decision
from calrunner.uncertainty.budget import Budget
from calrunner.uncertainty.cautions import Caution
from calrunner.uncertainty.decision import Verdict
from calrunner.uncertainty.first_order import propagate
from calrunner.uncertainty.result import Result, evaluate

Limits = tuple[float | None, float | None]
INCONCLUSIVE = Caution("U is larger than the tolerance, so a verdict says little", is_minor=True)
FLICKER_OUTSIDE = Caution("the display flickered to a value outside the limits")
OVERLOAD = "overload"
ERROR = "error"  # the line of a model that a tolerance judges


@dataclass(frozen=True)
class StatedLimits:
    """As a certificate prints them, with the quantity that they are limits `of`."""

    of: Bounded
    lower: float | None
    upper: float | None


@dataclass(frozen=True)
class PointResult(Result):
    """A result with its verdict. In a plan, all that needs readings is None or empty.

    `indicated` is the unit's reading or setting. `risk` is the probability that the true error is
    out of tolerance; `pfa` is that of false acceptance over a population of such units.
    `tolerance` and `acceptance` are sizes on the side of the error. With a `problem` the unit gave
    no reading, and `value` is None.
    """

    value: float | None  # type: ignore[assignment]
    label: str
    nominal: float
    frequency: float
    ranges: dict[str, str]
    cast: dict[str, str]
    readings: dict[str, list[float]]
    also: list[Result]
    unchecked: list[str]
    indicated: float | None = None
    error: float | None = None
    tolerance: float | None = None
    tolerance_source: str | None = None
    acceptance: float | None = None
    tur: float | None = None
    pfa: float | None = None
    risk: float | None = None
    verdict: Verdict | None = None
    error_limits: Limits | None = None
    acceptance_limits: Limits | None = None
    lower: float | None = None
    upper: float | None = None
    conclusive: bool | None = None
    channel: str | None = None
    problem: str | None = None
    section: str = ""
    function: str = ""
    range: float | None = None
    watched: int | None = None
    id: str = ""
    limits: StatedLimits | None = None
    flicker_outside: bool = False

    @property
    def reference(self) -> float | None:
        """The best estimate of the true value, where one value is the unit's."""
        if self.indicated is None or self.error is None:
            return None
        return self.indicated - self.error

    def as_json(self) -> dict[str, Any]:
        return super().as_json() | {"also": [result.as_json() for result in self.also]}


def evaluate_point(
    method: PlannedMethod,
    point: PlannedPoint,
    observed: Observed | None = None,
    truth: Truth | None = None,
    brief: bool = False,
) -> PointResult:
    """Without `observed`, a prediction from the type B terms alone. Raises BudgetError.

    A `brief` result has its figures and verdict, and none of the slower advice around them.
    """
    if observed and observed.problem:
        return _without_reading(evaluate_point(method, point, brief=brief), observed.problem)
    inputs = Inputs(method, point, observed or expected(point), truth)
    budget = inputs.budget(method.measurand)
    floor, notes = _capability(point, budget)
    measurand = evaluate(budget, floor, with_cautions=not brief)
    cautions = [*map(Caution, point.doubts), *measurand.cautions]
    cautions += map(Caution, [*notes, *point.cautions])
    readings = {
        read.name: list(read.readings or inputs.readings[read.name])
        for read in inputs.inputs
        if read.name in inputs.readings
    }
    own = point.own_setup
    result = PointResult(
        **vars(replace(measurand, cautions=cautions)),
        id=point.id,
        label=point.label,
        nominal=point.nominal,
        frequency=point.signal.frequency,
        ranges=point.ranges,
        cast=point.cast,
        readings=readings if observed else {},
        also=[] if brief else [evaluate(inputs.budget(line)) for line in method.also],
        unchecked=list(point.unchecked),
        channel=own.channel or None,
        section=section_title(method, point),
        function=own.function,
        range=own.range,
        watched=max(observed.watched.values(), default=None) if observed else None,
    )
    if observed and ERROR in point.units:
        is_measurand = method.measurand == ERROR
        error = result.value if is_measurand else propagate(inputs.budget(ERROR)).value
        indicated = inputs.resolve(point.indicated) if point.indicated else None
        result = replace(result, error=error, indicated=indicated)
    if not point.tolerance:
        return result
    centre = point.expected if result.reference is None else result.reference
    result = with_stated_limits(point, _judged(result, point.tolerance, method, centre, brief))
    if result.flicker_outside:
        result = replace(result, cautions=[*result.cautions, FLICKER_OUTSIDE])
    return result


def section_title(method: PlannedMethod, point: PlannedPoint) -> str:
    return point.section or method.name or function_title(point.own_setup.function)


def with_stated_limits(point: PlannedPoint, result: PointResult) -> PointResult:
    """Adds what follows from a result's own figures."""
    if not result.error_limits:
        return result
    lower, upper = result.error_limits
    if point.bounded == "reading":
        lower, upper = result.lower, result.upper
    elif point.bounded == "output":
        setting = point.nominal if result.indicated is None else result.indicated
        lower, upper = (None if side is None else _plus(-side, setting) for side in (upper, lower))
    limits = StatedLimits(point.bounded, lower, upper)
    return replace(result, limits=limits, flicker_outside=_flickers_outside(result))


def _flickers_outside(result: PointResult) -> bool:
    """Whether a display that passed, by its middle, had an end outside the limits."""
    if not result.watched or result.error is None or not result.verdict or result.verdict.failed:
        return False
    # Each end is √3 standard uncertainties from the middle.
    watched = [line for line in result.budget if line.name in result.readings]
    spans = [line.contribution for line in watched if line.distribution == "rectangular"]
    beyond = _beyond(result.error, result.error_limits or (None, None))
    return bool(spans) and beyond + math.sqrt(3) * sum(spans) > 1e-6 * sum(spans)


def _beyond(error: float, limits: Limits) -> float:
    """How far outside the limits it is. Negative inside them."""
    lower, upper = limits
    below = -math.inf if lower is None else lower - error
    above = -math.inf if upper is None else error - upper
    return max(below, above)


def _capability(point: PlannedPoint, budget: Budget) -> tuple[float, list[str]]:
    """The lab's CMC at this point, or zero."""
    if point.capabilities is None:
        return 0.0, []
    size = point.nominal if ERROR in point.units else float(budget.model.evaluate(budget.values))
    for row in point.capabilities:
        if row.low <= abs(size) and (row.high is None or abs(size) <= row.high):
            return row.limit.at(size), []
    return 0.0, ["the lab's CMC does not cover this point"]


def _without_reading(predicted: PointResult, problem: str) -> PointResult:
    return replace(
        predicted,
        value=None,
        reported=predicted.reported | {"value": "OL" if problem == OVERLOAD else "none"},
        budget=[],
        also=[],
        cautions=[],
        verdict=Verdict.FAIL,
        conclusive=True,
        problem=problem,
    )


def _judged(
    point: PointResult, stated: ErrorLimits, method: PlannedMethod, centre: float, brief: bool
) -> PointResult:
    """Two limits are judged from their middle. One alone is judged from zero, on its own side."""
    lower, upper = stated.lower, stated.upper
    error = point.error
    is_two_sided = lower is not None and upper is not None
    middle, half = 0.0, abs(upper or lower or 0.0)
    if lower is not None and upper is not None:
        middle, half = (upper + lower) / 2, (upper - lower) / 2
    # TUR and the Z540.3 guard bands are defined on about 95 %, whatever the report covers.
    u = point.U / point.k
    u95 = point.U if 0.945 <= point.probability <= 0.96 else 2 * u
    guarded_by = u95 if method.rule in ("method-6", "rss") else point.U
    accepted = decision.acceptance_limit(method.rule, half, guarded_by, method.guard_band)
    band = half - accepted
    has_width = is_two_sided or half > 0
    is_far_outside = error is not None and _beyond(error, (lower, upper)) > max(point.U, u95)
    conclusive = u95 <= half or not has_width or (is_far_outside and method.decides_far_failures)
    # In a plan there is no error yet, so the tighter side is shown.
    sides = [side for side in (upper, lower) if side is not None]
    near = min(sides, key=lambda side: abs(side - (error or 0.0)))
    if is_two_sided and error:
        upper_side, lower_side = sides
        near = lower_side if error < 0 else upper_side
    risks = None
    if is_two_sided and not brief:
        risks = decision.global_risks(half, u, accepted, method.in_tolerance)
    point = replace(
        point,
        tolerance=abs(near),
        tolerance_source=stated.source,
        acceptance=accepted if abs(near) == half else abs(near) - band,
        error_limits=(lower, upper),
        acceptance_limits=(_plus(lower, band), _plus(upper, -band)),
        lower=_plus(lower, centre),
        upper=_plus(upper, centre),
        tur=half / u95 if u95 and has_width else None,
        pfa=risks[0] if risks else None,
        conclusive=conclusive,
        cautions=point.cautions if conclusive else [*point.cautions, INCONCLUSIVE],
    )
    if error is None:
        return point
    size = max(abs(point.nominal), half)
    if is_two_sided:
        verdict = decision.judge(method.rule, error - middle, half, accepted, size)
    else:
        beyond = error - near if upper is not None else near - error
        verdict = decision.judge_one_side(method.rule, beyond, band, size)
    return replace(point, risk=decision.risk_beyond(error, lower, upper, u), verdict=verdict)


def _plus(limit: float | None, amount: float) -> float | None:
    return None if limit is None else float(f"{limit + amount:.13g}")


def tolerance_text(point: PointResult) -> str:
    """Empty if it has none."""
    limits = point.error_limits
    return limits_text(limits, lambda size: show(size, point.unit, 4)) if limits else ""


def limits_text(limits: Limits, written: Callable[[float], str]) -> str:
    """ "±2 mV", "-1 mV to +2 mV" or "at most +2 mV"."""
    lower, upper = limits

    def signed(limit: float) -> str:
        return f"{'-' if limit < 0 else '+'}{written(abs(limit))}"

    if lower is not None and upper is not None:
        if lower == -upper:
            return f"±{written(upper)}"
        return f"{signed(lower)} to {signed(upper)}"
    if upper is not None:
        return f"at most {signed(upper)}"
    return f"at least {signed(lower or 0.0)}"

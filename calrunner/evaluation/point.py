"""One point's result and verdict, measured or predicted."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from calrunner.evaluation.inputs import Inputs, Observed, Truth, expected
from calrunner.notation import function_title, show
from calrunner.planned.stages import DUT
from calrunner.planned.steps import ErrorLimits, PlannedMethod, PlannedPoint
from calrunner.uncertainty import decision
from calrunner.uncertainty.budget import Budget
from calrunner.uncertainty.decision import Verdict
from calrunner.uncertainty.first_order import propagate
from calrunner.uncertainty.result import Result, evaluate

Limits = tuple[float | None, float | None]
INCONCLUSIVE = "U is larger than the tolerance, so a verdict says little"
OVERLOAD = "overload"
ERROR = "error"  # the line of a model that a tolerance judges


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


def evaluate_point(
    section: PlannedMethod,
    point: PlannedPoint,
    observed: Observed | None = None,
    truth: Truth | None = None,
    brief: bool = False,
) -> PointResult:
    """Without `observed`, a prediction from the type B terms alone. Raises BudgetError.

    A `brief` result has its figures and verdict, and none of the slower advice around them.
    """
    if observed and observed.problem:
        return _without_reading(evaluate_point(section, point, brief=brief), observed.problem)
    inputs = Inputs(section, point, observed or expected(point), truth)
    budget = inputs.budget(section.measurand)
    floor, notes = _capability(point, budget)
    found = evaluate(budget, floor, with_cautions=not brief)
    warnings = [*point.doubts, *found.warnings, *notes, *point.cautions]
    read = {
        each.name: list(each.readings or inputs.readings[each.name])
        for each in inputs.inputs
        if each.name in inputs.readings
    }
    stage = point.stages[0]
    own = stage.setups.get(DUT, stage.source).setup
    result = PointResult(
        **vars(replace(found, warnings=warnings)),
        label=point.label,
        nominal=point.nominal,
        frequency=point.frequency,
        ranges=point.ranges,
        cast=point.cast,
        readings=read if observed else {},
        also=[] if brief else [evaluate(inputs.budget(line)) for line in section.also],
        unchecked=list(point.unchecked),
        channel=own.channel or None,
        section=point.section or section.name or function_title(own.function),
        function=own.function,
        range=own.range,
        watched=max(observed.watched.values(), default=None) if observed else None,
    )
    if observed and ERROR in point.units:
        is_measurand = section.measurand == ERROR
        error = result.value if is_measurand else propagate(inputs.budget(ERROR)).value
        indicated = inputs.resolve(point.indicated) if point.indicated else None
        result = replace(result, error=error, indicated=indicated)
    if not point.tolerance:
        return result
    centre = (
        point.expected if result.indicated is None else result.indicated - (result.error or 0.0)
    )
    return _judged(result, point.tolerance, section, centre, brief)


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
        warnings=[],
        verdict=Verdict.FAIL,
        conclusive=True,
        problem=problem,
    )


def _judged(
    point: PointResult, stated: ErrorLimits, rules: PlannedMethod, centre: float, brief: bool
) -> PointResult:
    """Two limits are judged from their middle. One alone is judged from zero, on its own side."""
    lower, upper, error = stated.lower, stated.upper, point.error
    is_two_sided = lower is not None and upper is not None
    middle, half = 0.0, abs(upper or lower or 0.0)
    if lower is not None and upper is not None:
        middle, half = (upper + lower) / 2, (upper - lower) / 2
    # TUR and the Z540.3 guard bands are defined on about 95 %, whatever the report covers.
    u = point.U / point.k
    u95 = point.U if 0.945 <= point.probability <= 0.96 else 2 * u
    guarded_by = u95 if rules.rule in ("method-6", "rss") else point.U
    accepted = decision.acceptance_limit(rules.rule, half, guarded_by, rules.guard_band)
    band = half - accepted
    has_width = is_two_sided or half > 0
    conclusive = u95 <= half or not has_width
    # In a plan there is no error yet, so the tighter side is shown.
    sides = [side for side in (upper, lower) if side is not None]
    near = min(sides, key=lambda side: abs(side - (error or 0.0)))
    if is_two_sided and error:
        near = sides[error < 0]
    risks = None
    if is_two_sided and not brief:
        risks = decision.global_risks(half, u, accepted, rules.in_tolerance)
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
        warnings=point.warnings + [INCONCLUSIVE] * (not conclusive),
    )
    if error is None:
        return point
    size = max(abs(point.nominal), half)
    if is_two_sided:
        verdict = decision.judge(rules.rule, error - middle, half, accepted, size)
    else:
        beyond = error - near if upper is not None else near - error
        verdict = decision.judge_one_side(rules.rule, beyond, band, size)
    return replace(point, risk=decision.risk_beyond(error, lower, upper, u), verdict=verdict)


def _plus(limit: float | None, amount: float) -> float | None:
    return None if limit is None else float(f"{limit + amount:.13g}")


def limits_text(point: PointResult, written: Callable[[float], str] | None = None) -> str:
    """ "±2 mV", "-1 mV to +2 mV" or "at most +2 mV"."""
    written = written or (lambda limit: show(limit, point.unit, 4))
    size = point.tolerance or 0.0
    lower, upper = point.error_limits or (-size, size)

    def signed(limit: float) -> str:
        return f"{'-' if limit < 0 else '+'}{written(abs(limit))}"

    if lower is not None and upper is not None:
        return f"±{written(upper)}" if lower == -upper else f"{signed(lower)} to {signed(upper)}"
    return f"at most {signed(upper)}" if upper is not None else f"at least {signed(lower or 0.0)}"

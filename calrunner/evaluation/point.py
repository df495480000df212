"""One point's result and verdict, measured or predicted."""

from dataclasses import dataclass, replace

from calrunner.evaluation.inputs import Inputs, Observed, Truth, expected
from calrunner.planned import PlannedPoint, Section, Tolerance
from calrunner.uncertainty import decision
from calrunner.uncertainty.budget import Budget
from calrunner.uncertainty.decision import Verdict
from calrunner.uncertainty.first_order import propagate
from calrunner.uncertainty.result import Result, evaluate

ERROR = "error"  # the line of a model that a tolerance judges


@dataclass(frozen=True)
class PointResult(Result):
    """A result with its verdict. In a plan, all that needs readings is None or empty.

    `indicated` is the unit's reading or setting. `risk` is the probability that the true error is
    out of tolerance; `pfa` is that of false acceptance over a population of such units.
    """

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


def evaluate_point(
    section: Section,
    point: PlannedPoint,
    observed: Observed | None = None,
    truth: Truth | None = None,
    brief: bool = False,
) -> PointResult:
    """Without `observed`, a prediction from the type B terms alone. Raises BudgetError.

    A `brief` result has its figures and verdict, and none of the slower advice around them.
    """
    inputs = Inputs(section, point, observed or expected(point), truth)
    budget = inputs.budget(section.measurand)
    floor, notes = _capability(point, budget)
    found = evaluate(budget, floor, with_cautions=not brief)
    warnings = [*point.doubts, *found.warnings, *notes, *point.cautions]
    read = {
        each.name: list(each.readings) for each in inputs.inputs if each.name in inputs.readings
    }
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
    )
    if observed and ERROR in point.units:
        is_measurand = section.measurand == ERROR
        error = result.value if is_measurand else propagate(inputs.budget(ERROR)).value
        indicated = inputs.resolve(point.indicated) if point.indicated else None
        result = replace(result, error=error, indicated=indicated)
    return _judged(result, point.tolerance, section, brief) if point.tolerance else result


def _capability(point: PlannedPoint, budget: Budget) -> tuple[float, list[str]]:
    """The lab's CMC at this point, or zero."""
    if point.capabilities is None:
        return 0.0, []
    size = point.nominal if ERROR in point.units else float(budget.model.evaluate(budget.values))
    for row in point.capabilities:
        if row.low <= abs(size) and (row.high is None or abs(size) <= row.high):
            return row.limit.at(size), []
    return 0.0, ["the lab's CMC does not cover this point"]


def _judged(point: PointResult, stated: Tolerance, rules: Section, brief: bool) -> PointResult:
    tolerance = stated.limit
    # TUR and the Z540.3 guard bands are defined on about 95 %, whatever the report covers.
    u = point.U / point.k
    u95 = point.U if 0.945 <= point.probability <= 0.96 else 2 * u
    guarded_by = u95 if rules.rule in ("method-6", "rss") else point.U
    acceptance = decision.acceptance_limit(rules.rule, tolerance, guarded_by, rules.guard_band)
    doubts = ["U is larger than the tolerance, so a verdict says little"] * (u95 > tolerance)
    point = replace(
        point,
        tolerance=tolerance,
        tolerance_source=stated.source,
        acceptance=acceptance,
        tur=tolerance / u95 if u95 else None,
        pfa=None
        if brief
        else decision.global_risks(tolerance, u, acceptance, rules.in_tolerance)[0],
        warnings=point.warnings + doubts,
    )
    if point.error is None:
        return point
    return replace(
        point,
        risk=decision.specific_risk(point.error, tolerance, u),
        verdict=decision.judge(rules.rule, point.error, tolerance, acceptance, point.nominal),
    )

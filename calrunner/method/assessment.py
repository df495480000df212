"""One point's result and verdict, measured or predicted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from statistics import fmean

from calrunner.definitions.loading import Definitions
from calrunner.definitions.procedure import DUT
from calrunner.method.arrangement import Arrangement, Assignment, arrange
from calrunner.method.limits import Unfit
from calrunner.method.lookup import Found, look_up
from calrunner.method.terms import Observed, Terms, expected
from calrunner.notation import show
from calrunner.uncertainty import decision
from calrunner.uncertainty.budget import Budget
from calrunner.uncertainty.decision import Verdict
from calrunner.uncertainty.errors import BudgetError
from calrunner.uncertainty.result import Result, evaluate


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


def assess(
    definitions: Definitions, assignment: Assignment, day: date, observed: Observed | None = None
) -> PointResult:
    """Without `observed`, a prediction from the type B terms alone."""
    procedure = definitions.procedure
    stages = arrange(definitions, assignment)
    terms = Terms(definitions, stages, observed or expected(stages), day).gather(procedure.inputs)
    budget = terms.budget(procedure.result)
    floor, notes = _capability(terms, budget, assignment)
    notes += _cautions(stages)
    try:
        result = evaluate(budget, floor)
        also = [evaluate(terms.budget(line)) for line in procedure.also]
    except BudgetError as refusal:
        raise Unfit(str(refusal)) from None
    read = {each.name: list(each.readings) for each in terms.inputs if each.name in procedure.reads}
    point = PointResult(
        **vars(replace(result, warnings=terms.doubts + result.warnings + notes)),
        label=assignment.label,
        nominal=assignment.nominal,
        frequency=assignment.frequency,
        ranges={
            role: station.range.range.text
            for role, station in stages[0].stations.items()
            if not station.player.role.standard
        },
        cast=dict(assignment.cast),
        readings=read if observed else {},
        also=also,
        unchecked=list(dict.fromkeys(terms.unchecked)),
    )
    if "error" not in procedure.parsed.results:
        return point
    error = _error(terms, budget, point)
    if observed:
        point = replace(point, error=error, indicated=_indicated(terms))
    else:
        _check_sign(terms, error)
    return _judged(point, terms) if procedure.tolerance else point


def _capability(terms: Terms, budget: Budget, assignment: Assignment) -> tuple[float, list[str]]:
    """The lab's CMC at this point, or zero."""
    procedure, bench = terms.definitions.procedure, terms.definitions.equipment.bench
    function = procedure.roles.get(DUT, procedure.roles[procedure.source]).function
    has_error = "error" in procedure.parsed.results
    size = assignment.nominal if has_error else float(budget.model.evaluate(budget.values))
    for index, row in enumerate(bench.lab.cmc):
        if row.covers(function, size, assignment.frequency):
            try:
                row.expanded.check(terms.dimensions[procedure.result])
            except ValueError as error:
                raise bench.document.error(("lab", "cmc", index), error) from None
            return row.expanded.limit(size), []
    return 0.0, ["the lab's CMC does not cover this point"] if bench.lab.cmc else []


def _error(terms: Terms, budget: Budget, point: PointResult) -> float:
    """The error, which must share the measurand's uncertainty: they stand under one U."""
    procedure = terms.definitions.procedure
    if procedure.result == "error":
        return point.value
    first_order = replace(budget.coverage, monte_carlo=None)
    measurand = evaluate(replace(budget, coverage=first_order))
    error = evaluate(replace(terms.budget("error"), coverage=first_order))
    if error.unit != point.unit or not math.isclose(error.u, measurand.u, rel_tol=1e-6):
        cause = f"'error' may differ from {point.name} only by inputs with no uncertainty"
        raise procedure.document.error(("measurand",), cause)
    return error.value


def _indicated(terms: Terms) -> float | None:
    procedure = terms.definitions.procedure
    if procedure.source == DUT:
        return terms.observed.setting
    own = [name for name, role in procedure.reads.items() if role == DUT]
    if len(own) == 1 and terms.dimensions[own[0]] == terms.dimensions["error"]:
        return fmean(terms.observed.readings[own[0]])
    return None


def _check_sign(terms: Terms, error: float) -> None:
    """Every report says that the error is the unit's value less the reference value."""
    procedure, budget = terms.definitions.procedure, terms.budget("error")
    own = [name for name, each in procedure.inputs.items() if DUT in (each.read, each.setting)]
    if len(own) != 1 or terms.dimensions[own[0]] != terms.dimensions["error"]:
        return
    value = budget.values[own[0]]
    slope = budget.model.differentiate(budget.values)[1].get(own[0], 0)
    if slope <= 0 or abs(error) > abs(value) / 2 > 0:
        cause = f"'error' must be the unit's value, {own[0]}, less the reference: check its signs"
        raise procedure.document.error(("model",), cause)


def _judged(point: PointResult, terms: Terms) -> PointResult:
    rules = terms.definitions.procedure.decision
    found = _tolerance(terms, point.nominal)
    tolerance = found.limit
    # TUR and the Z540.3 guard bands are defined on about 95 %, whatever the report covers.
    u = point.U / point.k
    u95 = point.U if 0.945 <= point.probability <= 0.96 else 2 * u
    guarded_by = u95 if rules.rule in ("method-6", "rss") else point.U
    acceptance = decision.acceptance_limit(rules.rule, tolerance, guarded_by, rules.guard_band)
    point = replace(
        point,
        tolerance=tolerance,
        tolerance_source=found.text,
        acceptance=acceptance,
        tur=tolerance / u95 if u95 else None,
        pfa=decision.global_risks(tolerance, u, acceptance, rules.in_tolerance)[0],
        unchecked=list(dict.fromkeys([*point.unchecked, *found.unchecked])),
    )
    if u95 > tolerance:
        doubt = "U is larger than the tolerance, so a verdict says little"
        point = replace(point, warnings=[*point.warnings, doubt])
    if point.error is None:
        return point
    return replace(
        point,
        risk=decision.specific_risk(point.error, tolerance, u),
        verdict=decision.judge(rules.rule, point.error, tolerance, acceptance, point.nominal),
    )


def _tolerance(terms: Terms, nominal: float) -> Found:
    procedure = terms.definitions.procedure
    stated, dimension = procedure.tolerance, terms.dimensions["error"]
    assert stated
    station = terms.stages[0].stations[stated.specification or procedure.source]
    try:
        if stated.limit:
            stated.limit.check(dimension)
        is_absolute = stated.limit and stated.limit.bases == {None}
        if not is_absolute and station.player.function.dimension != dimension:
            raise ValueError("it is not in the unit of the error")
    except ValueError as error:
        raise procedure.document.error(("tolerance",), f"tolerance: {error}") from None
    if stated.limit:
        return Found(stated.limit.limit(nominal), f"the procedure: {stated.limit.text}")
    value = station.setup.value
    # "% of reading" is of the nominal value, not of what the load leaves of it.
    value = nominal if math.isclose(value, nominal, rel_tol=1e-3) else value
    return look_up(station, stated.table, stated, value)


def _cautions(stages: Sequence[Arrangement]) -> list[str]:
    """Where a resistance source's specification does not strictly hold."""
    source = stages[0].source
    name, window = source.player.name, source.range.test_current
    found = [
        f"the test current of {show(used.high, 'A')} is outside the {window.text} for which "
        f"the {name} is specified, and no derating is counted"
        for meter in stages[0].meters.values()
        if window and (used := meter.range.test_current) and not window.holds(used.high)
    ]
    if source.player.function.two_wire_caution and not source.setup.sensed:
        found.append(f"{name}: {source.player.function.two_wire_caution}")
    return found

"""The limits of a point's error."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_UP, Decimal

from calrunner.definitions.names import DUT
from calrunner.definitions.procedure import Procedure, Tolerance
from calrunner.evaluation.point import ERROR
from calrunner.parsing.formula import Formula
from calrunner.parsing.units import Dimension
from calrunner.planned.steps import Assignment, ErrorLimits
from calrunner.planning.arranging.arrangement import Arrangement, RoleSetup
from calrunner.planning.arranging.ratings import Refused, Unfit
from calrunner.planning.budgeting.lookup import SheetLimit, look_up, scale_of


@dataclass(frozen=True)
class PointLimits:
    """`unchecked` are the sources of tables that nobody has checked."""

    of_error: ErrorLimits
    unchecked: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()


def limits_of(
    procedure: Procedure, stage: Arrangement, lines: Mapping[str, Dimension], point: Assignment
) -> PointLimits | None:
    """`lines` are those of the model. Raises Unfit."""
    if point.limits:
        lower, upper = (float(_exact(end) - _exact(point.nominal)) for end in point.limits)
        limits = PointLimits(ErrorLimits(lower, upper, "the procedure's own limits for this point"))
    elif procedure.tolerance:
        limits = _from_tolerance(procedure, procedure.tolerance, stage, lines[ERROR], point)
    else:
        return None
    if not procedure.is_unit_a_source or not stage.source.table_rules.bounds_output:
        return limits
    of_output = limits.of_error
    # The error is the setting less the output, so a high output is a low error.
    of_error = ErrorLimits(_negated(of_output.upper), _negated(of_output.lower), of_output.source)
    cautions = limits.cautions
    stated = procedure.tolerance.limit if procedure.tolerance and not point.limits else None
    if stated and of_error != of_output:
        cautions += (f"the tolerance '{stated.text}' is taken of the output, not of the error",)
    return replace(limits, of_error=of_error, cautions=cautions)


def _negated(limit: float | None) -> float | None:
    return None if limit is None else 0.0 - limit


def _from_tolerance(
    procedure: Procedure, stated: Tolerance, stage: Arrangement, error: Dimension, point: Assignment
) -> PointLimits:
    owner = DUT if procedure.points_of == DUT else procedure.source
    role = stage.roles[stated.specification or owner]
    unit = stage.roles.get(DUT, role)
    # "% of reading" is of the nominal value, not of what the load leaves of it.
    is_nominal = stated.limit or math.isclose(role.setup.value, point.nominal, rel_tol=1e-3)
    value = point.nominal if is_nominal else role.setup.value
    try:
        is_absolute = stated.limit and stated.limit.bases == {"fixed"}
        if not is_absolute and role.unit.function.dimension != error:
            raise ValueError("it is not in the unit of the error")
        limit = _of_procedure(stated.limit, unit, value, error) if stated.limit else None
        if stated.rounded and not unit.setup.resolution:
            raise ValueError("it cannot be rounded, because the unit's file gives no resolution")
    except ValueError as cause:
        raise procedure.document.error(("tolerance",), f"tolerance: {cause}") from None
    limit = limit or _specified(stated, role, value, is_named=point.range is not None)
    lower, upper = (side.at(value) if side else None for side in (limit.lower, limit.upper))
    source = limit.text
    if stated.rounded:
        lower, upper = (side and _to_count(side, unit.setup.resolution) for side in (lower, upper))
        source += ", rounded to a count"
    return PointLimits(ErrorLimits(lower, upper, source), limit.unchecked, limit.cautions)


def _of_procedure(stated: Formula, role: RoleSetup, value: float, error: Dimension) -> SheetLimit:
    stated.check(error)
    limit = SheetLimit(*stated.limits(value, scale_of(role)), f"the procedure: {stated.text}")
    if "second" in stated.bases and role.table_rules.warns_of_doubts:
        return replace(limit, cautions=("both terms of the tolerance are taken of the value",))
    return limit


def _specified(stated: Tolerance, role: RoleSetup, value: float, is_named: bool) -> SheetLimit:
    least = role.unit.function.specified_from
    if is_named and abs(value) < least * role.setup.range * (1 - 1e-9):
        raise Refused(f"the {role.unit.name} is specified only from {100 * least:g} % of a range")
    try:
        return look_up(role, stated.table, stated)
    except Unfit as error:
        raise Refused(str(error)) from None


def _exact(number: float) -> Decimal:
    """Twelve digits hold all that a data sheet prints, and none of a float's own error."""
    return Decimal(f"{number:.12g}")


def _to_count(limit: float, step: float) -> float:
    counts = _exact(limit / step).quantize(Decimal(1), ROUND_HALF_UP)
    return float(counts * _exact(step))

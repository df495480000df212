"""The limits of a point's error."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal

from calrunner.definitions import procedure as written
from calrunner.definitions.procedure import DUT, Procedure
from calrunner.evaluation.point import ERROR
from calrunner.parsing.units import Dimension
from calrunner.planned.steps import Assignment, ErrorLimits
from calrunner.planning.arranging.arrangement import Arrangement, RoleSetup
from calrunner.planning.arranging.ratings import Refused, Unfit
from calrunner.planning.budgeting.lookup import SheetLimit, look_up, scale_of


def tolerance_of(
    procedure: Procedure,
    stages: Sequence[Arrangement],
    lines: Mapping[str, Dimension],
    point: Assignment,
) -> tuple[ErrorLimits, SheetLimit] | None:
    if point.limits:
        lower, upper = (float(_exact(end) - _exact(point.nominal)) for end in point.limits)
        text = "the procedure's own limits for this point"
        return ErrorLimits(lower, upper, text), SheetLimit(None, None, text)
    if not (stated := procedure.tolerance):
        return None
    roles = stages[0].roles
    role = roles[stated.specification or (DUT if procedure.points_of == DUT else procedure.source)]
    # "% of reading" is of the nominal value, not of what the load leaves of it.
    is_nominal = stated.limit or math.isclose(role.setup.value, point.nominal, rel_tol=1e-3)
    value = point.nominal if is_nominal else role.setup.value
    try:
        is_absolute = stated.limit and stated.limit.bases == {"fixed"}
        if not is_absolute and role.unit.function.dimension != lines[ERROR]:
            raise ValueError("it is not in the unit of the error")
        found = _own(stated, roles.get(DUT, role), value, lines[ERROR])
        step = roles.get(DUT, role).setup.resolution
        if stated.rounded and not step:
            raise ValueError("it cannot be rounded, because the unit's file gives no resolution")
    except ValueError as error:
        raise procedure.document.error(("tolerance",), f"tolerance: {error}") from None
    found = found or _specified(stated, role, value, is_named=point.range is not None)
    sides = [side.at(value) if side else None for side in (found.lower, found.upper)]
    if stated.rounded:
        sides = [side and _to_count(side, step) for side in sides]
    return ErrorLimits(
        sides[0], sides[1], found.text + ", rounded to a count" * stated.rounded
    ), found


def _own(
    stated: written.Tolerance, role: RoleSetup, value: float, dimension: Dimension
) -> SheetLimit | None:
    if not stated.limit:
        return None
    stated.limit.check(dimension)
    found = SheetLimit(
        *stated.limit.limits(value, scale_of(role)), f"the procedure: {stated.limit.text}"
    )
    if "second" in stated.limit.bases and not role.settings.as_format_1:
        return replace(found, cautions=("both terms of the tolerance are taken of the value",))
    return found


def _specified(
    stated: written.Tolerance, role: RoleSetup, value: float, is_named: bool
) -> SheetLimit:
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

"""What a standard's certificate says of a point: its uncertainty, its error and its age."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import TypeVar

from calrunner.definitions.bench import Certificate, Certified, RowScope, Stability
from calrunner.notation import show
from calrunner.parsing.formula import Formula, half_width
from calrunner.parsing.units import parse_unit
from calrunner.planning.arranging.arrangement import RoleSetup
from calrunner.planning.arranging.ratings import Unfit
from calrunner.planning.budgeting.lookup import scale_of
from calrunner.uncertainty.limit import Limit

Row = TypeVar("Row", bound=RowScope)
_DAY = 86_400


@dataclass(frozen=True)
class Correction:
    """`row` gives the uncertainty of the `error`."""

    error: float
    row: Certified
    where: str


@dataclass(frozen=True)
class _CertifiedError:
    """The `error` that a `row` states at one `value`."""

    value: float
    error: float
    row: Certified


def certificate_of(role: RoleSetup) -> Certificate:
    if not role.unit.certificate:
        raise Unfit(f"the bench file gives no certificate for the {role.unit.name}")
    return role.unit.certificate


def last_day(certificate: Certificate, interval: float) -> date:
    """Of an interval that begins with the certificate. A year is a calendar year."""
    start = certificate.date
    years, days = divmod(int(min(interval, 1e10) // _DAY), 365)
    if years and (start.month, start.day) == (2, 29):
        start -= timedelta(1)
    return start.replace(year=start.year + years) + timedelta(days)


def covering(rows: Iterable[Row], role: RoleSetup) -> Row | None:
    """The first that fits. At a negative value, one that is written negative comes before all."""
    setup, dimension = role.setup, role.unit.function.dimension
    if not role.table_rules.matches_sign:
        sized = (row for row in rows if not row.values or row.values.holds(abs(setup.value)))
        rows = (row for row in sized if row.model_copy(update={"values": None}).covers(*_at(role)))
        return next(iter(rows), None)
    fitting = [
        row
        for row in rows
        if row.covers(*_at(role))
        and (not row.values or row.values.dimension == dimension)
        and not (isinstance(row, Certified) and row.error and setup.frequency and not row.frequency)
    ]
    return min(fitting, key=lambda row: not (setup.value < 0 and row.is_signed), default=None)


def certified_row(role: RoleSetup) -> Certified:
    certificate, setup = certificate_of(role), role.setup
    if row := covering(certificate.uncertainty, role):
        return row
    raise Unfit(
        f"certificate {certificate.number} of the {role.unit.name} does not cover "
        f"{setup.function} at {setup}: the bench file has no such row under its 'uncertainty'"
    )


def limit_of(formula: Formula, role: RoleSetup) -> Limit:
    """Raises ValueError if it does not fit the role's function."""
    formula.check(role.unit.function.dimension)
    return half_width(*formula.limits(role.setup.value, scale_of(role)), role.setup.value)


def correction_for(role: RoleSetup, interpolate: bool) -> Correction | None:
    """An error holds for its own sign, frequency and range alone."""
    setup = role.setup
    points = []
    for row in certificate_of(role).uncertainty:
        if row.error and row.values and row.values.dimension == parse_unit(setup.unit).dimension:
            elsewhere = row.model_copy(update={"values": None})
            if elsewhere.covers(*_at(role)) and bool(row.frequency) == bool(setup.frequency):
                error = row.error.value * (row.values.low if row.error.unit.relative else 1)
                points.append(_CertifiedError(row.values.low, error, row))
    # A load, or a shunt's own value, leaves a meter a little off the value that it was tried at.
    exact = [point for point in points if abs(point.value - setup.value) <= 1e-3 * abs(point.value)]
    if len({point.error for point in exact}) > 1:
        raise Unfit(f"the certificate of the {role.unit.name} has several errors at {setup}")
    if exact:
        first = exact[0]
        return Correction(first.error, first.row, f"at {show(first.value, setup.unit)}")
    if not interpolate:
        return None
    on_range = [point for point in points if _is_on_range(point.value, point.row, role)]
    lower = [point for point in on_range if point.value < setup.value]
    higher = [point for point in on_range if point.value > setup.value]
    if not lower or not higher:
        return None
    below = max(lower, key=lambda point: point.value)
    above = min(higher, key=lambda point: point.value)
    rise = above.error - below.error
    error = below.error + rise * (setup.value - below.value) / (above.value - below.value)
    wider = max(below.row, above.row, key=lambda row: _standard_uncertainty(row, role))
    ends = " and ".join(show(point.value, setup.unit) for point in (below, above))
    return Correction(error, wider, f"interpolated between {ends}")


def stability_of(role: RoleSetup, day: date) -> Stability:
    certificate = certificate_of(role)
    rows = [row for row in certificate.stability if day <= last_day(certificate, row.interval)]
    if row := covering(sorted(rows, key=lambda row: row.interval), role):
        return row
    raise Unfit(
        f"the error of the {role.unit.name} cannot be applied at {role.setup}: its certificate "
        f"in the bench file has no 'stability' that covers the time since {certificate.date}"
    )


def _at(role: RoleSetup) -> tuple[str, float, float, float]:
    return role.setup.function, role.setup.value, role.setup.frequency, role.setup.range


def _is_on_range(value: float, row: Certified, role: RoleSetup) -> bool:
    """Each range has errors of its own, so none is interpolated across two."""
    return bool(row.range) or role.unit.function.range_for(value) == role.range


def _standard_uncertainty(row: Certified, role: RoleSetup) -> float:
    formula = row.expanded or row.limit
    assert formula
    return limit_of(formula, role).at(role.setup.value) / (row.k or 3**0.5)

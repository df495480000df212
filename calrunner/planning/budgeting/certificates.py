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


def certificate_of(role: RoleSetup) -> Certificate:
    if not role.unit.certificate:
        raise Unfit(f"the bench file gives no certificate for the {role.unit.name}")
    return role.unit.certificate


def last_day(certificate: Certificate, interval: float) -> date:
    """Of an interval that begins with the certificate. A year is a calendar year."""
    start, (years, days) = certificate.date, divmod(int(min(interval, 1e10) // _DAY), 365)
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
    setup, rows = role.setup, []
    for row in certificate_of(role).uncertainty:
        if row.error and row.values and row.values.dimension == parse_unit(setup.unit).dimension:
            elsewhere = row.model_copy(update={"values": None})
            if elsewhere.covers(*_at(role)) and bool(row.frequency) == bool(setup.frequency):
                error = row.error.value * (row.values.low if row.error.unit.relative else 1)
                rows.append((row.values.low, error, row))
    # A load, or a shunt's own value, leaves a meter a little off the value that it was tried at.
    exact = [each for each in rows if abs(each[0] - setup.value) <= 1e-3 * abs(each[0])]
    if len({error for _, error, _ in exact}) > 1:
        raise Unfit(f"the certificate of the {role.unit.name} has several errors at {setup}")
    if exact:
        return Correction(exact[0][1], exact[0][2], f"at {show(exact[0][0], setup.unit)}")
    own = [each for each in rows if _is_on_range(each[0], each[2], role)] if interpolate else []
    below = max((each for each in own if each[0] < setup.value), key=lambda e: e[0], default=None)
    above = min((each for each in own if each[0] > setup.value), key=lambda e: e[0], default=None)
    if not below or not above:
        return None
    error = below[1] + (above[1] - below[1]) * (setup.value - below[0]) / (above[0] - below[0])
    wider = max(below[2], above[2], key=lambda row: _standard(row, role))
    ends = " and ".join(show(each[0], setup.unit) for each in (below, above))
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


def _standard(row: Certified, role: RoleSetup) -> float:
    formula = row.expanded or row.limit
    assert formula
    return limit_of(formula, role).at(role.setup.value) / (row.k or 3**0.5)

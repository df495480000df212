"""Look a limit up in a data sheet or a certificate. Nothing is guessed: no row, no result."""

from dataclasses import dataclass

from calrunner.definitions.bench import Certificate, Certified
from calrunner.definitions.procedure import Lookup
from calrunner.definitions.tables import Adder, Table
from calrunner.notation import show
from calrunner.parsing.formula import Formula
from calrunner.planned import Limit
from calrunner.planning.ratings import Unfit
from calrunner.planning.stages import RoleSetup

_KEYS = {"source": "sources", "meter": "measures", "standard": "embodies"}


@dataclass(frozen=True)
class Found:
    """A limit, the row that it comes from, and the sources that nobody has checked."""

    limit: Limit
    text: str
    unchecked: tuple[str, ...] = ()


def look_up(role: RoleSetup, kind: str, lookup: Lookup) -> Found:
    """The limit from the first table of that kind that applies, with its adders."""
    function, setup = role.unit.function, role.setup
    keys = _KEYS[role.unit.role.kind], setup.function, kind
    tables = [
        table
        for index, table in enumerate(getattr(function, kind))
        if role.settings.satisfy(table, (*keys, index))
        and (None in (table.confidence, lookup.confidence) or table.confidence == lookup.confidence)
    ]
    found = next(filter(None, (_row(table, role, lookup) for table in tables)), None)
    if not found:
        stated = ", ".join(f"{key} {value}" for key, value in setup.settings.stated.items())
        raise Unfit(
            f"the file of the {role.unit.name} has no {kind} row for {setup} "
            f"on its {show(setup.range, setup.unit)} range, {lookup.interval.text}"
            + (f", with {stated}" if stated else "")
        )
    for adder in function.adders if kind == "accuracy" else ():
        if _applies(adder, role) and (extra := _row(adder, role, lookup, brief=True)):
            limit, note = extra.limit, ""
            if adder.square_of:
                limit = limit.times(adder.square_of.value**-2, power=2)
                note = f" × (value / {adder.square_of.text})²"
            found = Found(
                found.limit + limit,
                f"{found.text}, plus {extra.text}{note}{f' ({adder.when})' if adder.when else ''}",
                found.unchecked + extra.unchecked,
            )
    return found


def _applies(adder: Adder, role: RoleSetup) -> bool:
    setup = role.setup
    exempt = {"two-wire": setup.sensed, "not zeroed": setup.settings.zero, None: False}
    return not exempt[adder.when] and not (adder.above and abs(setup.value) <= adder.above.value)


def _row(table: Table, role: RoleSetup, lookup: Lookup, brief: bool = False) -> Found | None:
    setup = role.setup
    column = table.column(lookup.interval.value)
    if column is None:
        return None
    found = []
    for row in table.parsed_rows:
        if row.covers(setup.range, setup.value, setup.frequency):
            formula = row.formula.column(column)
            where = [role.unit.instrument.model, f"{role.range.range.text} range"]
            where += [row.band.text] if row.band else []
            where += [lookup.interval.text] if table.intervals else []
            text = formula.text if brief else f"{', '.join(where)}: {formula.text} [{table.source}]"
            limit = _limit(formula, role, lookup)
            found.append(Found(limit, text, () if table.checked else (table.source,)))
    # On the edge between two bands the maker promises both limits, so the tighter one holds.
    return min(found, key=lambda each: each.limit.at(setup.value), default=None)


def _limit(formula: Formula, role: RoleSetup, lookup: Lookup) -> Limit:
    setup = role.setup
    if "resolution" in formula.bases and not setup.resolution:
        raise Unfit(f"the file of the {role.unit.name} uses counts but gives no resolution")
    limit = Limit(formula.parts(range=setup.range, resolution=setup.resolution, accuracy=0.0))
    if "accuracy" in formula.bases:
        share = sum(term[0].size for term in formula.terms if term[0].base == "accuracy")
        limit += look_up(role, "accuracy", lookup).limit.times(share)
    return limit


def certificate_of(role: RoleSetup) -> Certificate:
    if not role.unit.certificate:
        raise Unfit(f"the bench file gives no certificate for the {role.unit.name}")
    return role.unit.certificate


def certified_row(role: RoleSetup) -> Certified:
    certificate, setup = certificate_of(role), role.setup
    for row in certificate.uncertainty:
        if row.covers(setup.function, setup.value, setup.frequency):
            return row
    raise Unfit(
        f"certificate {certificate.number} of the {role.unit.name} does not cover "
        f"{setup.function} at {setup}: the bench file has no such row under its 'uncertainty'"
    )

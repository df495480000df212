"""Look a limit up in a data sheet or a certificate. Nothing is guessed: no row, no result."""

from dataclasses import dataclass

from calrunner.definitions.bench import Certificate, Certified
from calrunner.definitions.formula import Formula
from calrunner.definitions.procedure import Lookup
from calrunner.definitions.tables import Adder, Table
from calrunner.method.arrangement import Station
from calrunner.method.limits import Unfit
from calrunner.notation import show


@dataclass(frozen=True)
class Found:
    """A limit, the row that it comes from, and the sources that nobody has checked."""

    limit: float
    text: str
    unchecked: tuple[str, ...] = ()


def look_up(station: Station, kind: str, lookup: Lookup, value: float) -> Found:
    """The limit at `value` from the first table of that kind that applies, with its adders."""
    function, setup = station.player.function, station.setup
    tables = [
        table
        for table in getattr(function, kind)
        if table.holds_with(setup.settings)
        and (None in (table.confidence, lookup.confidence) or table.confidence == lookup.confidence)
    ]
    found = next(filter(None, (_row(table, station, lookup, value) for table in tables)), None)
    if not found:
        stated = ", ".join(f"{key} {value}" for key, value in setup.settings.stated.items())
        raise Unfit(
            f"the file of the {station.player.name} has no {kind} row for {setup} "
            f"on its {show(setup.range, setup.unit)} range, {lookup.interval.text}"
            + (f", with {stated}" if stated else "")
        )
    for adder in function.adders if kind == "accuracy" else ():
        if _applies(adder, station) and (extra := _row(adder, station, lookup, value, brief=True)):
            factor = (value / adder.square_of.value) ** 2 if adder.square_of else 1.0
            note = f" × (value / {adder.square_of.text})²" if adder.square_of else ""
            found = Found(
                found.limit + extra.limit * factor,
                f"{found.text}, plus {extra.text}{note}{f' ({adder.when})' if adder.when else ''}",
                found.unchecked + extra.unchecked,
            )
    return found


def _applies(adder: Adder, station: Station) -> bool:
    setup = station.setup
    exempt = {"two-wire": setup.sensed, "not zeroed": setup.settings.zero, None: False}
    return not exempt[adder.when] and not (adder.above and abs(setup.value) <= adder.above.value)


def _row(
    table: Table, station: Station, lookup: Lookup, value: float, brief: bool = False
) -> Found | None:
    setup = station.setup
    column = table.column(lookup.interval.value)
    if column is None:
        return None
    found = []
    for row in table.parsed_rows:
        if row.covers(setup.range, setup.value, setup.frequency):
            formula = row.formula.column(column)
            where = [station.player.instrument.model, f"{station.range.range.text} range"]
            where += [row.band.text] if row.band else []
            where += [lookup.interval.text] if table.intervals else []
            text = formula.text if brief else f"{', '.join(where)}: {formula.text} [{table.source}]"
            limit = _limit(formula, station, lookup, value)
            found.append(Found(limit, text, () if table.checked else (table.source,)))
    # On the edge between two bands the maker promises both limits, so the tighter one holds.
    return min(found, key=lambda each: each.limit, default=None)


def _limit(formula: Formula, station: Station, lookup: Lookup, value: float) -> float:
    bases = {"range": station.setup.range, "resolution": station.setup.resolution}
    if "resolution" in formula.bases and not station.setup.resolution:
        raise Unfit(f"the file of the {station.player.name} uses counts but gives no resolution")
    if "accuracy" in formula.bases:
        bases["accuracy"] = look_up(station, "accuracy", lookup, value).limit
    return formula.limit(value, **bases)


def certificate_of(station: Station) -> Certificate:
    if not station.player.certificate:
        raise Unfit(f"the bench file gives no certificate for the {station.player.name}")
    return station.player.certificate


def certified_row(station: Station) -> Certified:
    certificate, setup = certificate_of(station), station.setup
    for row in certificate.uncertainty:
        if row.covers(setup.function, setup.value, setup.frequency):
            return row
    raise Unfit(
        f"certificate {certificate.number} of the {station.player.name} does not cover "
        f"{setup.function} at {setup}: the bench file has no such row under its 'uncertainty'"
    )

"""Look a limit up in a data sheet. Nothing is guessed: no row, no result."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from calrunner.definitions.procedure import Lookup
from calrunner.definitions.schema import suggestion
from calrunner.definitions.tables import Adder, Table
from calrunner.notation import show
from calrunner.parsing.formula import Formula, half_width
from calrunner.parsing.formula_terms import Scale
from calrunner.parsing.quantities import Quantity
from calrunner.parsing.units import parse_unit
from calrunner.planning.arranging.arrangement import RoleSetup
from calrunner.planning.arranging.ratings import Unfit
from calrunner.uncertainty.limit import Limit

_KEYS = {"source": "sources", "meter": "measures", "standard": "embodies"}
_CURRENTS = ("test_current", "least_current", "most_current")


@dataclass(frozen=True)
class SheetLimit:
    """Signed limits and the row that they come from. `unchecked` are sources of tables.

    `interval` and `confidence` are those of the table, where it has any.
    """

    lower: Limit | None
    upper: Limit | None
    text: str
    unchecked: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    interval: Quantity | None = None
    confidence: float | None = None

    def half_width(self, value: float) -> Limit:
        return half_width(self.lower, self.upper, value)

    def width(self, value: float) -> float:
        return sum(abs(side.at(value)) if side else math.inf for side in (self.lower, self.upper))


def scale_of(role: RoleSetup, is_data_sheet: bool = False) -> Scale:
    setup, function = role.setup, role.unit.function
    # An oscilloscope's range is its volts a division; a meter's division is its step.
    is_screen = function.channels or setup.full_scale > 2 * setup.range
    return Scale(
        function.ranges[0].range.unit,
        setup.range,
        setup.full_scale,
        setup.resolution,
        setup.range if is_screen else setup.resolution,
        is_data_sheet=is_data_sheet,
        reads_each_base=role.table_rules.reads_each_base,
    )


def intervals_of(role: RoleSetup, kind: str) -> list[Quantity]:
    """Shortest first."""
    by_seconds = {
        interval.value: interval
        for table in getattr(role.unit.function, kind)
        for interval in table.intervals
    }
    return [by_seconds[seconds] for seconds in sorted(by_seconds)]


def look_up(role: RoleSetup, kind: str, lookup: Lookup) -> SheetLimit:
    """The limit from the first table of that kind that applies, with its adders."""
    setup = role.setup
    rows = (
        _row(table, role, lookup)
        for table in _tables(role, kind)
        if None in (table.confidence, lookup.confidence) or table.confidence == lookup.confidence
    )
    if not (limit := next(filter(None, rows), None)):
        stated = ", ".join(f"{key} {value}" for key, value in setup.settings.stated.items())
        raise Unfit(
            f"the file of the {role.unit.name} has no {kind} row for {setup} "
            f"on its {show(setup.range, setup.unit)} range, {lookup.interval.text}"
            + (f", at {100 * lookup.confidence:g} %" if lookup.confidence else "")
            + (f", with {stated}" if stated else "")
        )
    if kind != "accuracy":
        return limit
    for adder in _tables(role, "adders"):
        assert isinstance(adder, Adder)
        if _applies(adder, role) and (extra := _row(adder, role, lookup, brief=True)):
            limit = _added(limit, extra, adder, role)
    return limit


def _tables(role: RoleSetup, kind: str) -> Iterator[Table]:
    keys = _KEYS[role.unit.role.kind], role.setup.function, kind
    for index, table in enumerate(getattr(role.unit.function, kind)):
        if role.settings.satisfy(table, (*keys, index)):
            yield table


def _applies(adder: Adder, role: RoleSetup) -> bool:
    setup = role.setup
    is_four_wire = setup.sensed and not setup.compensated
    holds = {
        "two-wire": not is_four_wire,
        "four-wire": is_four_wire,
        "compensated": setup.compensated,
        "uncompensated": not setup.sensed and "nulled" not in role.facts,
        "not zeroed": not setup.settings.zero,
        "50 Ω source": role.facts.get("source_resistance", 0.0) >= 25,
    }
    is_above = not adder.above or abs(setup.value) > adder.above.value
    is_below = True
    if below := adder.below:
        size = setup.amplitude if below.dimension == parse_unit("V").dimension else 0.0
        edge = below.value * (setup.range if below.unit.relative else 1)
        is_below = (size or abs(setup.value)) < edge * (1 - 1e-3)  # a load may take a little off
    return is_above and is_below and all(holds[condition] for condition in adder.when)


def _added(limit: SheetLimit, extra: SheetLimit, adder: Adder, role: RoleSetup) -> SheetLimit:
    factor, power = 1.0, 0
    note = ""
    if adder.square_of:
        factor, power = adder.square_of.value**-2, 2
        note = f" × (value / {adder.square_of.text})²"
    if adder.factor:
        setup = role.setup
        known = {
            key: value
            for key, value in setup.settings.values.items()
            if isinstance(value, int | float)
        }
        known |= {"value": abs(setup.value), "frequency": setup.frequency, **role.facts}
        for name in adder.factor.inputs:
            if name in known:
                continue
            if name not in _CURRENTS:
                hint = suggestion(name, [*known, *_CURRENTS])
                raise Unfit(f"an adder of the {role.unit.name} uses '{name}'; {hint}")
            caution = (
                f"the meter's test current is not known, so the {role.unit.name} is not derated"
            )
            return replace(limit, cautions=(*limit.cautions, caution))
        times = float(adder.factor.evaluate(known))
        if times <= 1e-12:
            return limit
        factor *= times
        note += f" × {times:.4g}"
    lower, upper = (
        own and more and own + more.times(factor, power)
        for own, more in ((limit.lower, extra.lower), (limit.upper, extra.upper))
    )
    why = adder.name or " and ".join(adder.when)
    text = limit.text
    if extra.width(role.setup.value) or not adder.caution:
        text += f", plus {extra.text}{note}"
        if why:
            text += f" ({why})"
    cautions = limit.cautions + extra.cautions
    if adder.caution:
        cautions += (f"{role.unit.name}: {adder.caution}",)
    unchecked = limit.unchecked + extra.unchecked
    return replace(
        limit, lower=lower, upper=upper, text=text, unchecked=unchecked, cautions=cautions
    )


def _row(table: Table, role: RoleSetup, lookup: Lookup, brief: bool = False) -> SheetLimit | None:
    setup = role.setup
    column = table.column(lookup.interval.value)
    if column is None:
        return None
    candidates = []
    for row in table.parsed_rows:
        if row.covers(setup.range, setup.value, setup.frequency):
            formula = row.formula.column(column)
            where = [role.unit.instrument.model, f"{role.range.range.text} range"]
            if row.band:
                where.append(row.band.text)
            if table.intervals:
                where.append(lookup.interval.text)
            text = formula.text if brief else f"{', '.join(where)}: {formula.text} [{table.source}]"
            scale = scale_of(role, is_data_sheet=True)
            interval = lookup.interval if table.intervals else None
            if "accuracy" in formula.bases:
                accuracy = look_up(role, "accuracy", lookup)
                scale = replace(scale, accuracy=accuracy.half_width(setup.value))
            try:
                limits = formula.limits(setup.value, scale)
            except ValueError as error:
                raise Unfit(f"the file of the {role.unit.name}: {error}") from None
            unchecked = () if table.checked and role.unit.instrument.checked else (table.source,)
            doubts = tuple(_doubts(formula, role))
            candidates.append(
                SheetLimit(*limits, text, unchecked, doubts, interval, table.confidence)
            )
    # On the edge between two bands the maker promises both limits, so the tighter one holds.
    return min(candidates, key=lambda candidate: candidate.width(setup.value), default=None)


def _doubts(formula: Formula, role: RoleSetup) -> Iterator[str]:
    """Where a data sheet may not have been copied as it was meant."""
    if not role.table_rules.warns_of_doubts:
        return
    setup = role.setup
    whose = f"in the file of the {role.unit.name}"
    if "second" in formula.bases:
        yield (
            f"{whose}, '{formula.text}' has two bare terms, and the second is taken of the range: "
            "write 'of reading' or 'of range' after each"
        )
    uses_counts = formula.bases & {"resolution", "bare"}
    if uses_counts and not role.range.resolution:
        digits = f"{setup.resolution:.6e}"
        if not digits.startswith("1.000000"):
            yield (
                f"{whose}, a count on the {role.range.range.text} range comes to "
                f"{show(setup.resolution, setup.unit, 4)}, which is no digit of a display: "
                "give that range its 'resolution'"
            )

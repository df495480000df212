"""Turn a procedure's inputs into the planned terms of one point's budget."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from calrunner.definitions.budget_file import SIZES
from calrunner.definitions.loading import Definitions
from calrunner.definitions.procedure import TERMS, VALUES, ProcedureInput
from calrunner.notation import show
from calrunner.parsing.dates import years_between
from calrunner.parsing.units import parse_unit, si_symbol
from calrunner.planned import SETTING, Limit, Term
from calrunner.planning.lookup import Found, certificate_of, certified_row, look_up
from calrunner.planning.ratings import Unfit
from calrunner.planning.stages import Arrangement, RoleSetup
from calrunner.uncertainty.budget import DIVISORS


class Terms:
    """`unchecked` are the sources of the tables used that nobody has checked."""

    def __init__(
        self,
        definitions: Definitions,
        stages: Sequence[Arrangement],
        day: date,
        entries: Mapping[str, ProcedureInput],
    ) -> None:
        self._definitions, self._stages, self._day = definitions, stages, day
        self.terms: list[Term] = []
        self.unchecked: list[str] = []
        self.doubts: list[str] = []
        for name, entry in entries.items():
            try:
                term = self._term(name, entry)
            except ValueError as error:
                document = definitions.procedure.document
                raise document.error(("inputs", name), f"{name}: {error}") from None
            self.terms.append(replace(term, optional=bool(entry.if_specified or entry.loading)))
            self.doubts += entry.doubts(name)

    def _term(self, name: str, entry: ProcedureInput) -> Term:
        if entry.read:
            return self._readings(name, entry, entry.read)
        if not entry.roles and entry.measure.celsius and entry.stated(name).value:
            raise ValueError("in a procedure, write a temperature or a difference in K")
        if entry.readings:
            stated = entry.stated(name)
            return Term(name, stated.unit.symbol, stated.source, stated_readings=stated.readings)
        term = self._value(name, entry)
        dimension = parse_unit(term.unit).dimension
        for key in entry.given(*TERMS):
            role, level = self._role(entry.roles[key], entry.at)
            if role.unit.function.dimension != dimension:
                raise ValueError(f"its value is not in the unit of {entry.roles[key]}")
            return self._looked_up(replace(term, level=level), key, entry, role)
        term = replace(term, source=entry.source or term.source)
        for key in entry.given(*SIZES):
            divisor, shape = entry.spread(key)
            limit, dof = Limit(entry.size(key, dimension)), _finite(entry.dof)
            return replace(term, limit=limit, divisor=divisor, distribution=shape, dof=dof)
        return term

    def _role(self, name: str, at: str | None) -> tuple[RoleSetup, float | str]:
        """The role as it stands when input `at` is read, and where its value then comes from."""
        reads = self._definitions.procedure.reads
        at = at or next((each for each in reads if reads[each] == name), None)
        stage = next((each for each in self._stages if at in each.reads), self._stages[0])
        role = stage.roles[name]
        if at and reads[at] == name:
            return role, at
        if role.unit.role.source and stage is self._stages[0]:
            return role, SETTING
        return role, role.setup.value

    def _readings(self, name: str, entry: ProcedureInput, role: str) -> Term:
        meter = self._role(role, name)[0]
        scale, unit = (meter.setup.range, "") if entry.in_ else (1.0, meter.setup.unit)
        step = meter.setup.resolution / scale or None
        return Term(name, unit, meter.unit.name, name, role, scale=scale, step=step)

    def _value(self, name: str, entry: ProcedureInput) -> Term:
        if entry.value:
            value = entry.value.value if entry.roles else entry.stated(name).value
            measure = entry.value.unit if entry.roles else entry.measure
            return Term(name, si_symbol(measure.dimension), "stated", value)
        key = entry.given(*VALUES, *TERMS)[0]
        role, level = self._role(entry.roles[key], entry.at)
        unit, setup = role.unit, role.setup
        if key == "setting" or (key == "specification" and unit.role.source):
            return Term(name, setup.unit, f"setting of the {unit.name}", level, entry.roles[key])
        if key == "range":
            return Term(name, setup.unit, f"range of the {unit.name}", setup.range)
        if key == "loading":
            source = f"load on the {show(role.range.resistance or 0, 'ohm')} of the {unit.name}"
            return Term(name, setup.unit, source, self._stages[0].loading)
        if key == "input_resistance":
            ohms = unit.function.resistance(role.range)
            if ohms is None:
                raise Unfit(f"the file of the {unit.name} gives no input resistance")
            where = f"{unit.name}, {role.range.range.text} range"
            return Term(name, "ohm", f"input resistance of the {where}", ohms)
        if key == "certificate" and unit.role.standard:
            return Term(name, setup.unit, "", self._certified_value(role), entry.roles[key])
        return Term(name, setup.unit)

    def _certified_value(self, role: RoleSetup) -> float:
        unit, value = role.unit, certificate_of(role).value
        if not value:
            cause = f"the certificate of {unit.unit} needs its 'value'"
        elif value.dimension != unit.function.dimension or not math.isclose(
            value.value, unit.function.nominal, rel_tol=0.2
        ):
            cause = f"{value.text} is far from the nominal {role.range.range.text}"
        else:
            return value.value
        keys = ("units", unit.unit, "certificate", "value")
        raise self._definitions.equipment.bench.document.error(keys, cause)

    def _looked_up(self, term: Term, key: str, entry: ProcedureInput, role: RoleSetup) -> Term:
        unit, setup = role.unit, role.setup
        if key == "certificate":
            return self._certified(term, role)
        if key == "resolution":
            if not setup.resolution and not entry.if_specified:
                raise Unfit(f"the file of the {unit.name} gives no resolution for {setup}")
            text = f"half the {show(setup.resolution, setup.unit)} resolution of the {unit.name}"
            found = Found(Limit((setup.resolution / 2,)), text)
        else:
            kind = entry.table if key == "specification" else key
            if entry.if_specified and not getattr(unit.function, kind):
                return replace(term, source="")
            found = look_up(role, kind, entry)
        factor, note = 1.0, ""
        if key == "temperature":
            factor, note = entry.change or 0.0, f", for each of {entry.change:g} K"
        elif key == "drift":
            factor = max(years_between(certificate_of(role).date, self._day), 0.0)
            note = f", for each of {factor:.3g} years"
        self.unchecked += found.unchecked
        shape = entry.distribution or "rectangular"
        return replace(
            term,
            source=found.text + note,
            limit=found.limit.times(factor),
            divisor=entry.k or DIVISORS[shape],
            distribution=shape,
            dof=_finite(entry.dof),
        )

    def _certified(self, term: Term, role: RoleSetup) -> Term:
        unit, row, certificate = role.unit, certified_row(role), certificate_of(role)
        formula = row.expanded or row.limit
        assert formula
        try:
            formula.check(unit.function.dimension)
        except ValueError as error:
            index = certificate.uncertainty.index(row)
            keys = ("units", unit.unit, "certificate", "uncertainty", index)
            raise self._definitions.equipment.bench.document.error(keys, error) from None
        source = f"certificate {certificate.number} of the {unit.name}: {formula.text}"
        return replace(
            term,
            source=source + (f", k = {row.k:g}" if row.k else ""),
            limit=Limit(formula.parts()),
            divisor=row.k or DIVISORS["rectangular"],
            distribution="normal" if row.k else "rectangular",
            dof=_finite(row.dof),
        )


def _finite(dof: float) -> float | None:
    return dof if math.isfinite(dof) else None

"""Turn a procedure's inputs into the planned terms of one point's budget."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date

from calrunner.definitions.bench import Certified
from calrunner.definitions.budget_file import SIZES
from calrunner.definitions.names import DUT
from calrunner.definitions.procedure import TERMS, VALUES, Lookup, ProcedureInput
from calrunner.notation import show
from calrunner.parsing.dates import years_between
from calrunner.parsing.units import parse_unit, si_symbol
from calrunner.planned.terms import SETTING, Interval, Term
from calrunner.planning.arranging.arrangement import Arrangement, RoleSetup
from calrunner.planning.arranging.arranger import Arranger
from calrunner.planning.arranging.ratings import Unfit
from calrunner.planning.budgeting import certificates
from calrunner.planning.budgeting.certificates import certificate_of
from calrunner.planning.budgeting.lookup import SheetLimit, intervals_of, look_up
from calrunner.uncertainty.budget import DIVISORS
from calrunner.uncertainty.limit import Limit
from calrunner.uncertainty.student import coverage_factor

_NEGLIGIBLE = 0.01  # of the certificate's uncertainty


class Terms:
    """`unchecked` are the sources of the tables used that nobody has checked.

    `intervals` says until when each standard's specification holds. With `recalibrated`, the age
    of its certificate does not count.
    """

    def __init__(
        self,
        arranger: Arranger,
        stages: Sequence[Arrangement],
        day: date,
        entries: Mapping[str, ProcedureInput],
        recalibrated: bool = False,
    ) -> None:
        self._entries, self._recalibrated = entries, recalibrated
        self.intervals: list[Interval] = []
        self.cautions: list[str] = []
        self._added: list[Term] = []
        self._definitions, self._procedure = arranger.definitions, arranger.procedure
        self._rules = arranger.definitions.table_rules
        self._stages, self._day = stages, day
        self.terms: list[Term] = []
        self.unchecked: list[str] = []
        self.doubts: list[str] = []
        for name, entry in entries.items():
            try:
                term = self._term(name, entry)
            except ValueError as error:
                document = self._procedure.document
                raise document.error(("inputs", name), f"{name}: {error}") from None
            self.terms.append(replace(term, optional=bool(entry.if_specified or entry.loading)))
            self.terms += self._added
            self._added = []
            self.doubts += entry.doubts(name)

    def _term(self, name: str, entry: ProcedureInput) -> Term:
        if entry.read:
            return self._readings(name, entry, entry.read)
        if not entry.roles and entry.measure.zero and entry.stated(name).value:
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
            size = (
                term.value if isinstance(term.value, float) else self._stages[0].source.setup.value
            )
            limit = entry.size(key, dimension, size)
            dof = _finite(entry.dof)
            if entry.loading and self._is_left_uncorrected(size):
                # Applied, it would move the limits off the counts that the maker prints.
                term = replace(term, value=0.0)
                limit = Limit((abs(size) + limit.at(size),))
            return replace(term, limit=limit, divisor=divisor, distribution=shape, dof=dof)
        return term

    def _is_left_uncorrected(self, load: float) -> bool:
        if not self._definitions.policies.leaves_small_load_uncorrected:
            return False
        return abs(load) < self._stages[0].roles[DUT].setup.resolution / 10

    def _role(self, name: str, at: str | None) -> tuple[RoleSetup, float | str]:
        """The role as it stands when input `at` is read, and where its value then comes from."""
        reads = self._procedure.reads
        at = at or next((read for read in reads if reads[read] == name), None)
        stage = next((stage for stage in self._stages if at in stage.reads), self._stages[0])
        role = stage.roles[name]
        if at and reads[at] == name:
            return role, at
        if name == stage.source_role and not role.unit.role.meter and stage is self._stages[0]:
            return role, SETTING
        return role, role.setup.value

    def _readings(self, name: str, entry: ProcedureInput, role: str) -> Term:
        meter, _ = self._role(role, name)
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
        unit = role.unit
        value = certificate_of(role).value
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
        name = entry.roles[key]
        if key == "certificate":
            if unit.role.standard and term.role and self._rules.counts_load_and_heating:
                self._add_load_and_heating(term, role)
            correction = self._correction(name, role)
            return self._certified(term, role, correction.row if correction else None)
        if (
            key == "specification"
            and entry.corrected
            and (correction := self._correction(name, role))
        ):
            return self._corrected(term, name, role, correction)
        shape = entry.distribution or "rectangular"
        if key == "resolution":
            if not setup.resolution and not entry.if_specified:
                raise Unfit(f"the file of the {unit.name} gives no resolution for {setup}")
            text = f"half the {show(setup.resolution, setup.unit)} resolution of the {unit.name}"
            limit = Limit((setup.resolution / 2,))
            k = entry.k
        else:
            kind = entry.table if key == "specification" else key
            if entry.if_specified and not getattr(unit.function, kind):
                return replace(term, source="")
            row = self._row(role, kind, entry, is_standard=name != DUT)
            text = row.text
            limit = row.half_width(setup.value)
            k = self._k(entry, row, role)
        if self._definitions.policies.applies_and_counts_null:
            self._add_zero(term, key, entry, role)
        if key == "temperature":
            factor = entry.change or 0.0
            note = f", for each of {entry.change:g} K"
        elif key == "drift":
            factor = max(years_between(certificate_of(role).date, self._day), 0.0)
            note = f", for each of {factor:.3g} years"
        else:
            factor = 1.0
            note = ""
        if shape == "normal" and not k:
            shape = "rectangular"
        return replace(
            term,
            source=text + note,
            limit=limit.times(factor),
            divisor=k or DIVISORS[shape],
            distribution=shape,
            dof=_finite(entry.dof),
        )

    def _add_zero(self, term: Term, key: str, entry: ProcedureInput, role: RoleSetup) -> None:
        """A zero has a last digit of its own, and a calibrator's 0 Ω a limit of its own."""
        null = self._stages[0].null
        if key == "resolution" and role.setup.settings.zero:
            text = "the same, for its zero"
            size = role.setup.resolution / 2
            k = None
        elif key == "specification" and null and role.unit.role.source:
            row = self._row(null, "accuracy", entry, is_standard=True)
            text = row.text
            size = row.half_width(0.0).at(0.0)
            k = self._k(entry, row, null)
        else:
            return
        shape = entry.distribution if k and entry.distribution else "rectangular"
        zero = Term(f"{term.name}_zero", term.unit, text, limit=Limit((size,)), added_to=term.name)
        self._added.append(replace(zero, divisor=k or DIVISORS[shape], distribution=shape))

    def _row(
        self, role: RoleSetup, kind: str, entry: ProcedureInput, is_standard: bool
    ) -> SheetLimit:
        """From the table that goes with the coverage factor, and with the certificate's age."""
        certificate = role.unit.certificate
        levels = {table.confidence for table in getattr(role.unit.function, kind)} - {None}
        if self._rules.matches_confidence and entry.k and not entry.confidence and levels:
            level = min(levels, key=lambda confidence: abs(_normal_k(confidence) - (entry.k or 0)))
            entry = entry.model_copy(update={"confidence": level})
        row = look_up(role, kind, entry)
        if self._rules.matches_age and is_standard and certificate and not self._recalibrated:
            has_own = row.interval or not intervals_of(role, "accuracy")
            for interval in intervals_of(role, kind if has_own else "accuracy"):
                if self._day <= certificates.last_day(certificate, entry.interval.value):
                    break
                if interval.value > entry.interval.value:
                    with suppress(Unfit):
                        longer = entry.model_copy(update={"interval": interval})
                        row = look_up(role, kind, longer)
                        entry = longer
            if row.interval:
                until = certificates.last_day(certificate, row.interval.value)
                self.intervals.append(Interval(role.unit.name, row.interval.text, until))
        self.unchecked += row.unchecked
        self.cautions += row.cautions
        return row

    def _k(self, entry: ProcedureInput, row: SheetLimit, role: RoleSetup) -> float | None:
        if (
            entry.distribution != "normal"
            or not row.confidence
            or not self._rules.matches_confidence
        ):
            return entry.k
        own = _normal_k(row.confidence)
        if entry.k and abs(entry.k / own - 1) > 0.03:
            self.cautions.append(
                f"k = {entry.k:g} does not go with the {100 * row.confidence:g} % table of the "
                f"{role.unit.name}, so the smaller of it and {own:.3g} is used"
            )
            return min(entry.k, own)
        return entry.k or own

    def _correction(self, name: str, role: RoleSetup) -> certificates.Correction | None:
        for entry in self._entries.values():
            if entry.corrected and entry.specification == name:
                correction = certificates.correction_for(role, entry.interpolate)
                if not correction and entry.corrected is True:
                    raise Unfit(
                        f"the certificate of the {role.unit.name} has no error at {role.setup}"
                        + ("" if entry.interpolate else ", and 'interpolate' is not asked for")
                    )
                return correction
        return None

    def _corrected(
        self, term: Term, name: str, role: RoleSetup, correction: certificates.Correction
    ) -> Term:
        """Its stability stands in place of its specification, and its error is taken off."""
        stability = certificates.stability_of(role, self._day)
        certificate = certificate_of(role)
        until = certificates.last_day(certificate, stability.interval)
        self.intervals.append(Interval(role.unit.name, "stability", until))
        if (
            len({stage.roles[name].setup.value for stage in self._stages}) > 1
            and role.unit.role.source
        ):
            raise Unfit("an error cannot be applied to a source that changes between the stages")
        source = (
            f"error {correction.where} on certificate {certificate.number} of the {role.unit.name}"
        )
        error = Term(
            f"{term.name}_error", term.unit, source, -correction.error, name, added_to=term.name
        )
        if not any(entry.certificate == name for entry in self._entries.values()):
            counted = self._certified(error, role, correction.row)
            size = Limit((counted.limit.at(role.setup.value),))
            error = replace(counted, limit=size, source=f"{source}; {counted.source}")
        self._added.append(replace(error, is_correction=True))
        stated = f"{stability.limit.text} [{stability.source}]"
        return replace(
            term,
            source=f"stability of the {role.unit.name}: {stated}",
            limit=certificates.limit_of(stability.limit, role),
            divisor=DIVISORS["rectangular"],
            distribution="rectangular",
        )

    def _add_load_and_heating(self, term: Term, role: RoleSetup) -> None:
        """A resistor in use is not quite the one on its certificate."""
        ohms = role.setup.value
        name = role.unit.name
        watts = role.facts.get("power", 0.0)
        load = role.facts.get("load", math.inf)
        fall = ohms**2 / (ohms + load)
        is_modelled = any(entry.input_resistance for entry in self._entries.values())

        def add(what: str, source: str, value: float, limit: Limit) -> None:
            extra = Term(
                f"{term.name}_{what}", term.unit, source, value, limit=limit, added_to=term.name
            )
            self._added.append(
                replace(extra, divisor=DIVISORS["rectangular"], distribution="rectangular")
            )

        if (
            fall > _NEGLIGIBLE * self._certified(term, role, None).limit.at(ohms)
            and not is_modelled
        ):
            # Data sheets give only a least input resistance, so all of the change is in doubt.
            source = f"the meter's {show(load, 'ohm')} across the {name}"
            add("load", source, -fall, Limit((fall,)))
        if role.unit.function.power:
            row = look_up(role, "power", Lookup())
            self.unchecked += row.unchecked
            limit = Limit((row.half_width(ohms).at(ohms) * watts,))
            add("heating", f"{row.text}, for each of {watts:.3g} W", 0.0, limit)
        elif watts > 1 + 1e-9:
            self.cautions.append(
                f"the {name} dissipates {watts:.3g} W, and its file has no 'power' coefficient, "
                "so its self-heating is not counted"
            )

    def _certified(self, term: Term, role: RoleSetup, row: Certified | None) -> Term:
        unit = role.unit
        certificate = certificate_of(role)
        row = row or certificates.certified_row(role)
        formula = row.expanded or row.limit
        assert formula
        try:
            limit = certificates.limit_of(formula, role)
        except ValueError as error:
            index = certificate.uncertainty.index(row)
            keys = ("units", unit.unit, "certificate", "uncertainty", index)
            raise self._definitions.equipment.bench.document.error(keys, error) from None
        source = f"certificate {certificate.number} of the {unit.name}: {formula.text}"
        if "second" in formula.bases and self._rules.warns_of_doubts:
            self.cautions.append(f"in {source}, both terms are taken of the value")
        return replace(
            term,
            source=source + (f", k = {row.k:g}" if row.k else ""),
            limit=limit,
            divisor=row.k or DIVISORS["rectangular"],
            distribution="normal" if row.k else "rectangular",
            dof=_finite(row.dof),
        )


def _normal_k(confidence: float | None) -> float:
    return coverage_factor(confidence or 0.95, math.inf)


def _finite(dof: float) -> float | None:
    return dof if math.isfinite(dof) else None

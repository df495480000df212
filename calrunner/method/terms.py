"""Turn a procedure's inputs into the input quantities of one point's budget."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from statistics import fmean

from calrunner.definitions.dates import years_between
from calrunner.definitions.loading import Definitions
from calrunner.definitions.procedure import TERMS, VALUES, ProcedureInput
from calrunner.definitions.units import NUMBER, Dimension, parse_unit, si_symbol
from calrunner.method.arrangement import Arrangement, Station
from calrunner.method.limits import Unfit
from calrunner.method.lookup import Found, certificate_of, certified_row, look_up
from calrunner.notation import show
from calrunner.uncertainty.budget import DIVISORS, Budget, Input, Unit, type_a


@dataclass(frozen=True)
class Observed:
    """What one attempt gave, in SI units, and the source's output as it reported it.

    For a recall, `truth` turns a role's setting or certified value into what it really was.
    """

    readings: Mapping[str, Sequence[float]]
    setting: float
    truth: Mapping[str, Callable[[float], float]] = field(default_factory=dict)


@dataclass
class Terms:
    """The inputs of one point. `symbols` are those that turn out to be nothing here."""

    definitions: Definitions
    stages: Sequence[Arrangement]
    observed: Observed
    day: date
    inputs: list[Input] = field(default_factory=list)
    symbols: dict[str, float] = field(default_factory=dict)
    dimensions: dict[str, Dimension] = field(default_factory=dict)
    unchecked: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def gather(self, entries: Mapping[str, ProcedureInput]) -> "Terms":
        procedure = self.definitions.procedure
        for name, entry in entries.items():
            try:
                found, self.dimensions[name] = self._input(name, entry)
            except ValueError as error:
                raise procedure.document.error(("inputs", name), f"{name}: {error}") from None
            if (entry.if_specified or entry.loading) and not found.value and not found.u:
                self.symbols[name] = 0.0
            else:
                self.inputs.append(found)
            self.doubts += entry.doubts(name)
        self.dimensions |= procedure.dimensions(self.dimensions)
        return self

    def budget(self, line: str) -> Budget:
        unit = Unit(si_symbol(self.dimensions[line]))
        return self.definitions.procedure.assemble(line, self.inputs, unit, self.symbols)

    def _input(self, name: str, entry: ProcedureInput) -> tuple[Input, Dimension]:
        if not entry.roles:
            if entry.measure.celsius and entry.stated(name).value:
                raise ValueError("in a procedure, write a temperature or a difference in K")
            return entry.stated(name), entry.measure.dimension
        if entry.read:
            return self._readings(name, entry, self._station(entry.read, name)[0])
        value, dimension, origin = self._value(entry)
        if not entry.given(*TERMS):
            return entry.around(name, value, dimension, entry.source or origin), dimension
        (key,) = entry.given(*TERMS)
        station, level = self._station(entry.roles[key], entry.at)
        if station.player.function.dimension != dimension:
            raise ValueError(f"its value is not in the unit of {entry.roles[key]}")
        # A term that carries a value of its own is a part of that value.
        term = self._term(key, entry, station, value or level)
        return replace(term, name=name, value=value, unit=Unit(si_symbol(dimension))), dimension

    def _station(self, role: str, at: str | None) -> tuple[Station, float]:
        """The role as it stood when input `at` was read, and its value then."""
        reads = self.definitions.procedure.reads
        at = at or next((name for name in reads if reads[name] == role), None)
        stage = next((each for each in self.stages if at in each.reads), self.stages[0])
        station = stage.stations[role]
        if at and reads[at] == role:
            return station, fmean(self.observed.readings[at])
        if station.player.role.source and stage is self.stages[0]:
            return station, self.observed.setting
        return station, station.setup.value

    def _readings(
        self, name: str, entry: ProcedureInput, meter: Station
    ) -> tuple[Input, Dimension]:
        setup, dimension = meter.setup, meter.player.function.dimension
        scale, dimension = (setup.range, NUMBER) if entry.in_ else (1.0, dimension)
        readings = [reading / scale for reading in self.observed.readings[name]]
        source = f"{len(readings)} readings of the {meter.player.name}"
        step = setup.resolution / scale or None
        return type_a(name, readings, source, Unit(si_symbol(dimension)), step), dimension

    def _value(self, entry: ProcedureInput) -> tuple[float, Dimension, str]:
        if entry.value:
            return entry.value.value, entry.value.dimension, "stated"
        key = entry.given(*VALUES, *TERMS)[0]
        station, level = self._station(entry.roles[key], entry.at)
        player, setup = station.player, station.setup
        dimension, true = (
            player.function.dimension,
            self.observed.truth.get(entry.roles[key], float),
        )
        if key == "setting" or (key == "specification" and player.role.source):
            return true(level), dimension, f"setting of the {player.name}"
        if key == "range":
            return setup.range, dimension, f"range of the {player.name}"
        if key == "loading":
            inner = show(station.range.resistance or 0, "ohm")
            return self.stages[0].loading, dimension, f"load on the {inner} of the {player.name}"
        if key == "input_resistance":
            ohms = player.function.resistance(station.range)
            if ohms is None:
                raise Unfit(f"the file of the {player.name} gives no input resistance")
            where = f"{player.name}, {station.range.range.text} range"
            return ohms, parse_unit("ohm").dimension, f"input resistance of the {where}"
        if key == "certificate" and player.role.standard:
            return true(self._certified_value(station)), dimension, ""
        return 0.0, dimension, ""

    def _certified_value(self, station: Station) -> float:
        player, certificate = station.player, certificate_of(station)
        keys = ("units", player.unit, "certificate", "value")
        value = certificate.value
        if not value:
            cause = f"the certificate of {player.unit} needs its 'value'"
        elif value.dimension != player.function.dimension or not math.isclose(
            value.value, player.function.nominal, rel_tol=0.2
        ):
            cause = f"{value.text} is far from the nominal {station.range.range.text}"
        else:
            return value.value
        raise self.definitions.equipment.bench.document.error(keys, cause)

    def _term(self, key: str, entry: ProcedureInput, station: Station, level: float) -> Input:
        player, setup = station.player, station.setup
        if key == "certificate":
            return self._certified(station, level)
        if key == "resolution":
            if not setup.resolution and not entry.if_specified:
                raise Unfit(f"the file of the {player.name} gives no resolution for {setup}")
            step = show(setup.resolution, setup.unit)
            found = Found(setup.resolution / 2, f"half the {step} resolution of the {player.name}")
        else:
            kind = entry.table if key == "specification" else key
            if entry.if_specified and not getattr(player.function, kind):
                return Input("", 0.0)
            found = look_up(station, kind, entry, level)
        factor, note = 1.0, ""
        if key == "temperature":
            factor, note = entry.change or 0.0, f", for each of {entry.change:g} K"
        elif key == "drift":
            factor = max(years_between(certificate_of(station).date, self.day), 0.0)
            note = f", for each of {factor:.3g} years"
        self.unchecked += found.unchecked
        shape = entry.distribution or "rectangular"
        u = found.limit * factor / (entry.k or DIVISORS[shape])
        return Input("", 0.0, u, shape, entry.dof, found.text + note)

    def _certified(self, station: Station, level: float) -> Input:
        player, row, certificate = station.player, certified_row(station), certificate_of(station)
        formula = row.expanded or row.limit
        assert formula
        try:
            formula.check(player.function.dimension)
        except ValueError as error:
            index = certificate.uncertainty.index(row)
            keys = ("units", player.unit, "certificate", "uncertainty", index)
            raise self.definitions.equipment.bench.document.error(keys, error) from None
        source = f"certificate {certificate.number} of the {player.name}: {formula.text}"
        if row.k:
            u = formula.limit(level) / row.k
            return Input("", 0.0, u, "normal", row.dof, f"{source}, k = {row.k:g}")
        u = formula.limit(level) / DIVISORS["rectangular"]
        return Input("", 0.0, u, "rectangular", row.dof, source)


def expected(stages: Sequence[Arrangement]) -> Observed:
    """Steady readings of the nominal values, for a prediction."""
    meters = {name: meter for stage in stages for name, meter in stage.meters.items()}
    readings = {name: [meter.setup.value] * 2 for name, meter in meters.items()}
    return Observed(readings, stages[0].source.setup.value)

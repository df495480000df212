"""Decide which of the bench's units takes each role."""

from collections.abc import Mapping
from dataclasses import dataclass

from calrunner.definitions.bench import Certificate
from calrunner.definitions.instrument import Function, Instrument, Range
from calrunner.definitions.loading import Definitions
from calrunner.definitions.procedure import DUT, Role
from calrunner.definitions.schema import suggestion
from calrunner.errors import InputError


class Unfilled(InputError):
    """No unit can take a role."""

    def __init__(self, cause: str, place: str = "") -> None:
        super().__init__(f"{place}: {cause}" if place else cause)
        self.cause = cause


@dataclass(frozen=True)
class UnitInRole:
    """A unit, or one of its channels, in a role."""

    role: Role
    unit: str
    channel: str
    name: str
    instrument: Instrument
    function: Function
    certificate: Certificate | None

    def port(self, name: str, range: Range) -> str | None:
        """The "unit.port" behind a name such as input, output or sense."""
        port = self.channel if self.channel and name == "input" else self.function.port(name, range)
        return f"{self.unit}.{port}" if port in self.instrument.ports else None


def unit_in_role(definitions: Definitions, role: str, cast_as: str) -> UnitInRole | None:
    """None if the unit cannot do what the role needs."""
    equipment, needs = definitions.equipment, definitions.procedure.roles[role]
    unit, _, channel = cast_as.partition(".")
    instrument = equipment.instruments[unit]
    function = instrument.functions(needs.kind).get(needs.function)
    if not function or (channel and channel not in function.channels):
        return None
    channel = channel or next(iter(function.channels), "")
    certificate = equipment.bench.units[unit].certificate
    return UnitInRole(
        needs, unit, channel, equipment.describe(unit), instrument, function, certificate
    )


def assign_roles(definitions: Definitions, use: Mapping[str, str]) -> dict[str, list[str]]:
    """One unit for each role; for a role that is chosen point by point, all that could serve."""
    assigner = _Assigner(definitions)
    bench, roles = definitions.equipment.bench, definitions.procedure.roles
    if definitions.section:
        everywhere = {role for step in definitions.steps for role in step.procedure.roles}
        use = {role: unit for role, unit in use.items() if role in roles or role not in everywhere}
        use = {DUT: bench.roles[DUT][0]} | use
    for role, unit in use.items():
        for name, known in ((role, roles), (unit.partition(".")[0], bench.units)):
            if name not in known:
                raise InputError(
                    f"--use {role}={unit}: unknown '{name}'; {suggestion(name, known)}"
                )
        if not assigner.take(role, [unit]):
            raise Unfilled(assigner.cannot(role, unit))
    for role in roles:
        key = f"{definitions.name}.{role}"
        if key in bench.roles and not assigner.take(role, list(bench.roles[key])):
            cause = assigner.cannot(role, bench.roles[key][0])
            raise Unfilled(cause, bench.document.place(("roles", key)))
    for role in roles:
        assigner.take(role, list(bench.roles.get(role, ())))
    for role in sorted(roles, key=lambda role: len(assigner.able(role, list(bench.units)))):
        able = assigner.able(role, list(bench.units))
        if role not in assigner.chosen and len(able) > 1 and not roles[role].choose:
            raise bench.document.error(
                ("roles",),
                f"{', '.join(able)} could each be '{role}': name one under 'roles', "
                f"or give --use {role}={able[0]}",
            )
        if not assigner.take(role, able):
            needs = f"a {roles[role].kind} of {roles[role].function}"
            raise Unfilled(
                f"no free unit can be '{role}', {needs}", bench.document.place(("units",))
            )
    return {role: assigner.chosen[role] for role in roles}


class _Assigner:
    def __init__(self, definitions: Definitions) -> None:
        self._definitions = definitions
        self._taken: set[tuple[str, str]] = set()
        self.chosen: dict[str, list[str]] = {}

    def able(self, role: str, units: list[str]) -> list[str]:
        candidates = {unit: unit_in_role(self._definitions, role, unit) for unit in units}
        return [
            unit
            for unit, p in candidates.items()
            if p and p.instrument.ports and (p.unit, p.channel) not in self._taken
        ]

    def take(self, role: str, units: list[str]) -> bool:
        """Fill the role from these units, unless it is filled already."""
        able = self.able(role, units)
        if able and role not in self.chosen:
            several = self._definitions.procedure.roles[role].choose
            self.chosen[role] = able if several else able[:1]
            if not several and (taken := unit_in_role(self._definitions, role, able[0])):
                self._taken.add((taken.unit, taken.channel))
        return role in self.chosen

    def cannot(self, role: str, unit: str) -> str:
        needs = self._definitions.procedure.roles[role]
        name = self._definitions.equipment.describe(unit.partition(".")[0])
        if unit_in_role(self._definitions, role, unit):
            return f"the {name} cannot be '{role}': it has another role"
        return f"the {name} cannot be '{role}', which needs a {needs.kind} of {needs.function}"

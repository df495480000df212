"""Decide which of the bench's units takes each role."""

from collections.abc import Mapping
from dataclasses import dataclass

from calrunner.definitions.bench import Certificate
from calrunner.definitions.equipment import Equipment
from calrunner.definitions.instrument import Function, Instrument, Range
from calrunner.definitions.loading import Definitions
from calrunner.definitions.names import split_port, unit_of
from calrunner.definitions.procedure import Role
from calrunner.definitions.schema import suggestion
from calrunner.definitions.steps import Method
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


def unit_in_role(equipment: Equipment, role: Role, cast_as: str) -> UnitInRole | None:
    """None if the unit cannot do what the role needs."""
    unit, channel = split_port(cast_as)
    instrument = equipment.instruments[unit]
    function = instrument.functions(role.kind).get(role.function)
    if not function or (channel and channel not in function.channels):
        return None
    channel = channel or next(iter(function.channels), "")
    certificate = equipment.bench.units[unit].certificate
    return UnitInRole(
        role, unit, channel, equipment.describe(unit), instrument, function, certificate
    )


def assign_roles(
    definitions: Definitions, method: Method, use: Mapping[str, str]
) -> dict[str, list[str]]:
    """One unit for each role; for a role that is chosen point by point, all that could serve."""
    bench, roles = definitions.equipment.bench, method.procedure.roles
    casting = _Casting(definitions.equipment, roles)
    of_others = {role for other in definitions.methods for role in other.procedure.roles} - {*roles}
    for role, unit in (definitions.procedure.fixed_roles | dict(use)).items():
        if role in of_others:
            continue
        for name, known in ((role, roles), (unit_of(unit), bench.units)):
            if name not in known:
                raise InputError(
                    f"--use {role}={unit}: unknown '{name}'; {suggestion(name, known)}"
                )
        if not casting.take(role, [unit]):
            raise Unfilled(casting.cannot(role, unit))
    for role in roles:
        key = f"{definitions.name}.{role}"
        if key in bench.roles and not casting.take(role, list(bench.roles[key])):
            cause = casting.cannot(role, bench.roles[key][0])
            raise Unfilled(cause, bench.document.place(("roles", key)))
    for role in roles:
        casting.take(role, list(bench.roles.get(role, ())))
    for role in sorted(roles, key=lambda role: len(casting.able(role, list(bench.units)))):
        able = casting.able(role, list(bench.units))
        if role not in casting.chosen and len(able) > 1 and not roles[role].choose:
            raise bench.document.error(
                ("roles",),
                f"{', '.join(able)} could each be '{role}': name one under 'roles', "
                f"or give --use {role}={able[0]}",
            )
        if not casting.take(role, able):
            needs = f"a {roles[role].kind} of {roles[role].function}"
            raise Unfilled(
                f"no free unit can be '{role}', {needs}", bench.document.place(("units",))
            )
    return {role: casting.chosen[role] for role in roles}


class _Casting:
    def __init__(self, equipment: Equipment, roles: Mapping[str, Role]) -> None:
        self._equipment, self._roles = equipment, roles
        self._taken: set[tuple[str, str]] = set()  # units with their channels
        self.chosen: dict[str, list[str]] = {}

    def able(self, role: str, units: list[str]) -> list[str]:
        return [unit for unit in units if self._is_free(self._in_role(role, unit))]

    def take(self, role: str, units: list[str]) -> bool:
        """Fill the role from these units, unless it is filled already."""
        able = self.able(role, units)
        if able and role not in self.chosen:
            several = self._roles[role].choose
            self.chosen[role] = able if several else able[:1]
            if not several and (taken := self._in_role(role, able[0])):
                self._taken.add((taken.unit, taken.channel))
        return role in self.chosen

    def cannot(self, role: str, unit: str) -> str:
        needs = self._roles[role]
        name = self._equipment.describe(unit_of(unit))
        if self._in_role(role, unit):
            return f"the {name} cannot be '{role}': it has another role"
        return f"the {name} cannot be '{role}', which needs a {needs.kind} of {needs.function}"

    def _in_role(self, role: str, unit: str) -> UnitInRole | None:
        return unit_in_role(self._equipment, self._roles[role], unit)

    def _is_free(self, unit: UnitInRole | None) -> bool:
        return bool(unit and unit.instrument.ports and (unit.unit, unit.channel) not in self._taken)

"""Fit a method to the section that uses it. What comes out is a procedure for one function."""

import copy
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from calrunner.definitions.equipment import Equipment
from calrunner.definitions.procedure import ANY, DUT, Procedure
from calrunner.definitions.schema import suggestion
from calrunner.definitions.sections import Section, SectionedProcedure, usual_function
from calrunner.parsing.document import Document, Keys

_KINDS = ("source", "meter", "standard")


@dataclass(frozen=True)
class MethodStep:
    """Step `index` of a procedure. `number` is the place of the `section` that it serves."""

    procedure: Procedure
    index: int
    section: Section | None = None
    number: int = 0


def steps_of(
    written: SectionedProcedure, methods: Mapping[str, Document], equipment: Equipment
) -> Iterator[MethodStep]:
    for number, section in enumerate(written.sections):
        if not section.signals:
            continue
        procedure = Procedure.read(_fitted(written, number, methods[section.method], equipment))
        _check_unit(written, number, procedure, equipment)
        names = [step.name for step in procedure.steps]
        for name in section.wiring or names[:1]:
            if name not in names:
                cause = f"the method has no step '{name}'; {suggestion(name, filter(None, names))}"
                raise written.document.error(("sections", number, "wiring"), cause)
            yield MethodStep(procedure, names.index(name), section, number)


def _fitted(
    written: SectionedProcedure, number: int, method: Document, equipment: Equipment
) -> Document:
    section, whole = written.sections[number], written.document
    data: dict[str, Any] = copy.deepcopy(method.data)
    places, own = dict(method.places), whole.data["sections"][number]

    def take(keys: Keys, origin: Keys) -> None:
        """Complaints about it then name the procedure's line, not the method's."""
        for key in [key for key in places if key[: len(keys)] == keys]:
            del places[key]
        places[keys] = whole.place(origin)

    for key in ("tolerance", "decision", "readings", "discard"):
        if key in own or key in whole.data:
            data[key] = own.get(key) or whole.data[key]
            take((key,), ("sections", number, key) if key in own else (key,))
    roles = data["roles"] if isinstance(data.get("roles"), dict) else {}
    for name, role in roles.items():
        for kind in (kind for kind in _KINDS if isinstance(role, dict) and role.get(kind) == ANY):
            is_partner = name != DUT and kind == "source"
            role[kind] = _source_function(section, equipment) if is_partner else section.tested
    for name, changes in section.settings.items():
        if name not in roles:
            cause = f"the method has no role '{name}'; {suggestion(name, roles)}"
            raise whole.error(("sections", number, "settings"), cause)
        roles[name]["settings"] = roles[name].get("settings", {}) | changes
        take(("roles", name, "settings"), ("sections", number, "settings", name))
    return Document(data, method.origin, places)


def _source_function(section: Section, equipment: Equipment) -> str:
    """A diode is tested with DC volts, and a conductance with a resistance."""
    name, function = section.tested, equipment.under_test.measures.get(section.tested)
    if not function or any(name in sheet.sources for sheet in equipment.instruments.values()):
        return name
    unit = "ohm" if function.unit == "S" else function.unit
    return usual_function(unit, name.startswith("ac_")) or name


def _check_unit(
    written: SectionedProcedure, number: int, procedure: Procedure, equipment: Equipment
) -> None:
    section, sheet, role = written.sections[number], equipment.under_test, procedure.roles.get(DUT)
    functions = sheet.functions(role.kind) if role else {}
    if not role:
        key, cause = "method", f"the method has no role '{DUT}'"
    elif role.function != section.tested:
        key, cause = "method", f"this method is for {role.function}, not {section.tested}"
    elif role.function not in functions:
        hint = suggestion(role.function, functions)
        key, cause = "function", f"the {sheet.name} is no {role.kind} of {role.function}; {hint}"
    elif section.position not in ("", *functions[role.function].position):
        hint = suggestion(section.position, functions[role.function].position)
        key, cause = "position", f"its file gives {role.function} no such position; {hint}"
    else:
        return
    raise written.document.error(("sections", number, key), cause)

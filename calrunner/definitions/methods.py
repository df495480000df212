"""Fit a method to the section that uses it. What comes out is a procedure for one function."""

import copy
from typing import Any

from calrunner.definitions.equipment import Equipment
from calrunner.definitions.names import DUT, is_alternating
from calrunner.definitions.procedure import ANY, Procedure
from calrunner.definitions.schema import suggestion
from calrunner.definitions.sections import SectionedProcedure, WrittenSection, usual_function
from calrunner.parsing.document import Document, Keys

_KINDS = ("source", "meter", "standard")


def fitted_method(
    written: SectionedProcedure, number: int, method: Document, equipment: Equipment
) -> Procedure:
    """For the section with this number."""
    procedure = Procedure.read(_with_changes(written, number, method, equipment))
    _check_unit(written, number, procedure, equipment)
    return procedure


def wirings_of(written: SectionedProcedure, number: int, procedure: Procedure) -> list[int]:
    """The places, among the method's steps, of those that the section names."""
    names = [step.name for step in procedure.steps]
    wanted = written.sections[number].wiring or names[:1]
    for name in wanted:
        if name not in names:
            cause = f"the method has no step '{name}'; {suggestion(name, filter(None, names))}"
            raise written.document.error(("sections", number, "wiring"), cause)
    return [names.index(name) for name in wanted]


def _with_changes(
    written: SectionedProcedure, number: int, method: Document, equipment: Equipment
) -> Document:
    section = written.sections[number]
    file = written.document
    data: dict[str, Any] = copy.deepcopy(method.data)
    places = dict(method.places)

    def point_at_procedure(keys: Keys, origin: Keys) -> None:
        """Complaints about it then name the procedure's line, not the method's."""
        for key in [key for key in places if key[: len(keys)] == keys]:
            del places[key]
        places[keys] = file.place(origin)

    of_section = file.data["sections"][number]
    for key in ("tolerance", "readings", "discard"):
        if key in of_section:
            data[key] = of_section[key]
            point_at_procedure((key,), ("sections", number, key))
        elif key in file.data:
            data[key] = file.data[key]
            point_at_procedure((key,), (key,))
    if "decision" in file.data:
        data["decision"] = _decision(data.get("decision"), file.data["decision"])
        point_at_procedure(("decision",), ("decision",))

    roles = data["roles"] if isinstance(data.get("roles"), dict) else {}
    for name, role in roles.items():
        for kind in _KINDS:
            if isinstance(role, dict) and role.get(kind) == ANY:
                is_partner = name != DUT and kind == "source"
                role[kind] = _source_function(section, equipment) if is_partner else section.tested
    for name, changes in section.settings.items():
        if name not in roles:
            cause = f"the method has no role '{name}'; {suggestion(name, roles)}"
            raise file.error(("sections", number, "settings"), cause)
        roles[name]["settings"] = roles[name].get("settings", {}) | changes
        point_at_procedure(("roles", name, "settings"), ("sections", number, "settings", name))
    return Document(data, method.origin, places)


def _decision(of_method: object, of_procedure: dict[str, Any]) -> dict[str, Any]:
    """A rule comes with its own guard band. Any other key leaves the method's rule standing."""
    if "rule" in of_procedure or not isinstance(of_method, dict):
        return of_procedure
    return of_method | of_procedure


def _source_function(section: WrittenSection, equipment: Equipment) -> str:
    """A diode is tested with DC volts, and a conductance with a resistance."""
    name = section.tested
    function = equipment.under_test.measures.get(name)
    if not function or any(name in sheet.sources for sheet in equipment.instruments.values()):
        return name
    unit = "ohm" if function.unit == "S" else function.unit
    return usual_function(unit, is_alternating(name)) or name


def _check_unit(
    written: SectionedProcedure, number: int, procedure: Procedure, equipment: Equipment
) -> None:
    section = written.sections[number]
    sheet = equipment.under_test
    role = procedure.roles.get(DUT)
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

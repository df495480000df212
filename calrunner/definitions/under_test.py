"""Which unit a procedure with sections is run on."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from calrunner.definitions.catalog import Catalog
from calrunner.definitions.equipment import Equipment
from calrunner.definitions.instrument import Instrument
from calrunner.definitions.names import DUT, unit_of
from calrunner.definitions.procedure import Procedure
from calrunner.definitions.schema import suggestion
from calrunner.definitions.sections import SectionedProcedure, has_sections
from calrunner.errors import InputError


def fits(written: SectionedProcedure, model: str, sheet: Instrument) -> bool:
    """`model` is the name or the path of its instrument file."""
    if written.points_from and not getattr(sheet, written.points_from):
        return False
    names = {name.lower() for name in (model, _file_name(model), sheet.model, sheet.like)}
    return not written.models or any(wanted.lower() in names for wanted in written.models)


def _file_name(model: str) -> str:
    path = Path(model)
    return path.stem if path.suffix in (".yaml", ".yml") else model


def unit_under_test(
    written: SectionedProcedure, name: str, equipment: Equipment, use: str | None, is_given: bool
) -> str | None:
    """None if the bench has none, and the procedure names the model to add."""
    bench = equipment.bench

    def is_fit(cast_as: str) -> bool:
        unit = unit_of(cast_as)
        return fits(written, bench.units[unit].model, equipment.instruments[unit])

    if use and unit_of(use) not in bench.units:
        raise InputError(f"--use {DUT}={use}: unknown '{use}'; {suggestion(use, bench.units)}")
    if named := use or (bench.roles[DUT][0] if is_given else None):
        if not is_fit(named):
            wanted = " or ".join(written.models) or f"a unit with '{written.points_from}'"
            given = equipment.describe(unit_of(named))
            raise written.document.error(("for",), f"it is for {wanted}, not the {given}")
        return named
    listed = [*bench.roles.get(f"{name}.{DUT}", ()), *bench.roles.get(DUT, ())]
    if first_fit := next(filter(is_fit, listed), ""):
        return first_fit
    able = list(filter(is_fit, bench.units)) if written.models else []
    if len(able) > 1 or not written.models:
        own = f"--use {DUT}={able[0] if able else 'UNIT'}"
        raise InputError(f"which unit is to be calibrated? Give --dut MODEL, or {own}")
    return able[0] if able else None


def models_for(catalog: Catalog, name: str, sheets: Mapping[str, Instrument]) -> dict[str, bool]:
    """Those that a procedure fits, and whether it was written for just that one."""
    with suppress(InputError):
        document = catalog.read("procedures", catalog.find("procedures", name))
        if has_sections(document.data):
            written = SectionedProcedure.read(document)
            kind = written.points_from or "measures"
            return {
                model: bool(written.models)
                for model, sheet in sheets.items()
                if fits(written, model, sheet)
                and (
                    written.models
                    or any(function.accuracy for function in getattr(sheet, kind).values())
                )
            }
        if role := Procedure.read(document).roles.get(DUT):
            return {
                model: False
                for model, sheet in sheets.items()
                if role.function in sheet.functions(role.kind)
            }
    return {}

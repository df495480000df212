"""Load a procedure with its bench and instruments, from files or from a record's copy."""

import copy
import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar, cast

from calrunner.definitions.bench import Bench
from calrunner.definitions.catalog import Catalog, origin, texts
from calrunner.definitions.commands import is_one_argument
from calrunner.definitions.compiling import compile_method, compile_sections
from calrunner.definitions.equipment import CUSTOMER, Equipment
from calrunner.definitions.instrument import Instrument
from calrunner.definitions.names import DUT
from calrunner.definitions.policies import Policies, TableRules
from calrunner.definitions.procedure import Procedure
from calrunner.definitions.schema import File, suggestion
from calrunner.definitions.sections import SectionedProcedure, has_sections
from calrunner.definitions.steps import CompiledProcedure, Method
from calrunner.definitions.under_test import unit_under_test
from calrunner.errors import InputError
from calrunner.notation import function_name
from calrunner.parsing.addresses import canonical
from calrunner.parsing.document import Document, Keys

_UNITS = {"voltage": "V", "current": "A", "resistance": "Ω", "capacitance": "F", "frequency": "Hz"}
F = TypeVar("F", bound=File)
PLACEHOLDER = "FILL IN"
LAB_BENCH = Path("bench.yaml")
# The methods of the sections that follow from a data sheet.
_GENERATED: dict[str | None, tuple[str, ...]] = {
    "measures": ("meter", "conductance"),
    "sources": ("source", "dc-current-shunt"),
}
_LINK_KEYS = ("model", "address", "adapter", "baud")


@dataclass(frozen=True)
class Definitions:
    """All that a plan is made from. `method_files` are those that the sections name.

    `is_recorded` when they come from a record, which must open with no driver installed.
    `is_imported` when the readings were taken elsewhere.
    """

    name: str
    procedure: CompiledProcedure
    equipment: Equipment
    method_files: Mapping[str, Document]
    is_recorded: bool = False
    is_imported: bool = False
    table_rules: TableRules = field(default_factory=TableRules)

    @classmethod
    def of(
        cls, name: str, document: Document, equipment: Equipment, files: Mapping[str, Document]
    ) -> "Definitions":
        if has_sections(document.data):
            procedure = compile_sections(_read(SectionedProcedure, document), files, equipment)
        else:
            procedure = compile_method(name, _read(Procedure, document))
        return cls(name, procedure, equipment, files)

    @property
    def is_already_measured(self) -> bool:
        """What has been measured stays a result, even if the job would not be allowed today."""
        return self.is_recorded or self.is_imported

    @property
    def methods(self) -> tuple[Method, ...]:
        return self.procedure.methods

    @property
    def policies(self) -> Policies:
        return self.procedure.policies

    def snapshot(self) -> dict[str, Any]:
        """A full copy for the record, as the files' own text values."""

        def kept(document: Document) -> dict[str, Any]:
            return {"origin": origin(document.origin), "content": document.data}

        units, instruments = self.equipment.bench.units, self.equipment.instruments
        used = {method.name for method in self.methods} & self.method_files.keys()
        return {
            "name": self.name,
            "procedure": kept(self.procedure.document),
            "bench": kept(self.equipment.bench.document),
            "instruments": {
                units[unit].model: kept(sheet.document) for unit, sheet in instruments.items()
            },
            "methods": {name: kept(self.method_files[name]) for name in sorted(used)},
        }

    @classmethod
    def restore(cls, snapshot: Mapping[str, Any]) -> "Definitions":
        return _restored(json.dumps(snapshot))


@lru_cache(maxsize=32)
def _restored(text: str) -> Definitions:
    """A search meets the same job again and again."""
    snapshot = json.loads(text)

    def document(kept: Mapping[str, Any]) -> Document:
        return Document(kept["content"], kept["origin"])

    bench = _read(Bench, document(snapshot["bench"]))
    models = {
        model: _read(Instrument, document(kept)) for model, kept in snapshot["instruments"].items()
    }
    equipment = Equipment(bench, {name: models[unit.model] for name, unit in bench.units.items()})
    methods = {name: document(kept) for name, kept in snapshot.get("methods", {}).items()}
    restored = Definitions.of(snapshot["name"], document(snapshot["procedure"]), equipment, methods)
    return replace(restored, is_recorded=True)


def find_bench(bench: str | Path | None) -> Path:
    if bench is None and not LAB_BENCH.is_file():
        raise InputError(
            "no bench: give --bench FILE, or --sim for the simulator, "
            "or make a bench.yaml here with 'calrunner init'"
        )
    return Catalog((Path(),)).find("sim", bench or LAB_BENCH)


def catalog_for(bench: Path) -> Catalog:
    return Catalog((bench.parent, Path()))


def load_equipment(path: Path, dut: str | None = None, links_only: bool = False) -> Equipment:
    """`links_only` reads just the addresses, so that a fault elsewhere cannot block a standby."""
    catalog = catalog_for(path)
    document = catalog.read("sim", path)
    if links_only and "simulation" not in document.data:
        document = _links(document)
    if blanks := [keys for keys, text in texts(document.data) if text.startswith(PLACEHOLDER)]:
        lines = (f"{document.place(keys)}: {keys[-1]} is still a placeholder" for keys in blanks)
        raise InputError("\n".join([*lines, f"Replace each '{PLACEHOLDER}', or remove its key."]))
    bench = Bench.read(document)
    if dut:
        bench = Bench.read(_with_dut(bench, dut, catalog))
    models: dict[str, Instrument] = {}
    for name, unit in bench.units.items():
        if unit.model not in models:
            try:
                file = catalog.find("instruments", unit.model)
            except InputError as error:
                raise bench.document.error(("units", name, "model"), error) from None
            models[unit.model] = _read(Instrument, catalog.read("instruments", file))
            _check_units(models[unit.model])
            _check_range_names(models[unit.model])
        if unit.address and not models[unit.model].driver:
            cause = f"the {unit.model} has no driver, so it cannot have an address"
            raise bench.document.error(("units", name, "address"), cause)
        _check_functions(bench, name, models[unit.model])
    return Equipment(bench, {name: models[unit.model] for name, unit in bench.units.items()})


def hand_sources(path: Path) -> list[str]:
    """The names of the bench's sources that have no address, as far as its files can be read."""
    catalog = catalog_for(path)
    names = []
    with suppress(InputError, AttributeError, KeyError, TypeError):
        document = catalog.read("sim", path)
        for name, unit in document.data["units"].items():
            with suppress(InputError, KeyError):
                file = catalog.find("instruments", unit["model"])
                sheet = _read(Instrument, catalog.read("instruments", file))
                is_served = "simulation" in document.data and sheet.driver
                if sheet.sources and not is_served and name not in _links(document).data["units"]:
                    names.append(f"{sheet.name} ({name})")
    return names


def load_definitions(
    procedure: str | Path, bench: Path, dut: str | None = None, use: str | None = None
) -> Definitions:
    """`use` is the bench's own unit that was named as the one under test."""
    catalog = catalog_for(bench)
    path = Path(procedure) if Path(procedure).is_file() else catalog.find("procedures", procedure)
    document = catalog.read("procedures", path)
    if not has_sections(document.data):
        Procedure.read(document)  # its mistakes come before the bench's
        return Definitions.of(path.stem, document, load_equipment(bench, dut), {})
    written = _read(SectionedProcedure, document)
    methods = {}
    for number, section in enumerate(written.sections):
        try:
            if section.signals and section.method not in methods:
                methods[section.method] = catalog.method(section.method)
        except InputError as error:
            raise document.error(("sections", number, "method"), error) from None
    methods |= {name: catalog.method(name) for name in _GENERATED.get(written.points_from, ())}
    equipment = load_equipment(bench, dut)
    unit = unit_under_test(written, path.stem, equipment, None if dut else use, bool(dut))
    if not unit:
        equipment = load_equipment(bench, written.models[0])
        unit = CUSTOMER
    data = equipment.bench.document.data
    data = data | {"roles": data.get("roles", {}) | {DUT: unit}}
    equipment = replace(equipment, bench=Bench.read(replace(equipment.bench.document, data=data)))
    return Definitions.of(path.stem, document, equipment, methods)


def _read(model: type[F], document: Document) -> F:
    """A recall or the console meets the same long files again and again."""
    places = tuple(document.places.items())
    return cast(F, _checked(model, json.dumps(document.data), document.origin, places))


@lru_cache(maxsize=256)
def _checked(
    model: type[File], content: str, path: str, places: tuple[tuple[Keys, str], ...]
) -> File:
    return model.read(Document(json.loads(content), path, dict(places)))


def _check_units(model: Instrument) -> None:
    for key in ("sources", "measures"):
        for name, function in getattr(model, key).items():
            unit = _UNITS.get(name.rpartition("_")[2])
            if unit and not function.unit:
                cause = f"a range of {function_name(name)} needs a unit, such as {unit}"
                raise model.document.error((key, name, "ranges"), cause)


def _check_range_names(model: Instrument) -> None:
    """A driver may send a range's name to the instrument."""
    for key in ("sources", "measures"):
        for name, function in getattr(model, key).items():
            for place, range in enumerate(function.ranges):
                set_ups = filter(None, (range.commands, function.commands, function.four_wire))
                is_sent = any("range_name" in set_up.placeholders for set_up in set_ups)
                may_split = model.driver and (";" in range.name or not range.name.isprintable())
                if may_split or (is_sent and not is_one_argument(range.name)):
                    cause = (
                        f"name: expected one line of plain ASCII with no ';', not {range.name!r}"
                    )
                    raise model.document.error((key, name, "ranges", place, "name"), cause)


def _check_functions(bench: Bench, name: str, model: Instrument) -> None:
    """A misspelt function would let a later, smaller row of the certificate apply."""
    certificate = bench.units[name].certificate
    if not certificate:
        return
    known = model.sources | model.measures | model.embodies
    for index, row in enumerate(certificate.uncertainty):
        if row.function and row.function not in known:
            keys = ("units", name, "certificate", "uncertainty", index, "function")
            cause = f"the {model.name} has no '{row.function}'; {suggestion(row.function, known)}"
            raise bench.document.error(keys, cause)


def _links(document: Document) -> Document:
    units = document.data.get("units")
    if not isinstance(units, dict):
        return document
    kept = {
        name: {key: unit[key] for key in _LINK_KEYS if key in unit}
        for name, unit in units.items()
        if isinstance(unit, dict)
        and not str(unit.get("address") or PLACEHOLDER).startswith(PLACEHOLDER)
    }
    rest = {
        key: value
        for key, value in document.data.items()
        if key in ("visa", "simulated", "simulator")
    }
    return replace(document, data={"lab": {"name": ""}, "units": kept, **rest})


def _with_dut(bench: Bench, dut: str, catalog: Catalog) -> Document:
    """The bench with a customer's unit, given as MODEL[@ADDRESS], in the role of dut."""
    model, _, address = (part.strip() for part in dut.partition("@"))
    try:
        catalog.find("instruments", model)
    except InputError as error:
        raise InputError(f"--dut: {error}") from None
    if address and bench.simulation:
        raise InputError("--dut: a simulated bench gives its units their addresses; omit it")
    data = copy.deepcopy(bench.document.data)
    name = CUSTOMER
    unit = {"model": model}
    if address:
        unit["address"] = address
    for known, present in bench.units.items():
        if address and canonical(present.address or "") == canonical(address):
            # It stands where that unit stood, and shares only its link.
            name = known
            unit = {
                key: value for key, value in data["units"][known].items() if key in _LINK_KEYS
            } | unit
    adapters = {other.adapter for other in bench.units.values() if _is_gpib(other.address)}
    if _is_gpib(address) and len(adapters) == 1 and (adapter := adapters.pop()):
        unit["adapter"] = adapter
    data["units"][name] = unit
    data["roles"] = data.get("roles", {}) | {DUT: name}
    return replace(bench.document, data=data)


def _is_gpib(address: str | None) -> bool:
    return (address or "").upper().startswith("GPIB")

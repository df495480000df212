"""Read the rows of a standard's certificate from a table, a record or a DCC.

They are put into the bench's own document, so that the run's record keeps them.
"""

import copy
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from calrunner.definitions.bench import Bench
from calrunner.definitions.equipment import Equipment
from calrunner.definitions.names import DUT
from calrunner.errors import InputError
from calrunner.parsing.document import Document
from calrunner.parsing.dsi import si_unit
from calrunner.parsing.quantities import split_number
from calrunner.parsing.sheets import Rows, folded, read_sheet, split_heading
from calrunner.parsing.text import read_bytes
from calrunner.records.files import JOURNAL
from calrunner.records.opening import open_run

_KEYS = {
    "values": "value|values|point|nominal|nominalvalue",
    "error": "error|deviation",
    "expanded": "expanded|u|uncertainty|expandeduncertainty",
    "k": "k|coveragefactor",
    "function": "function",
    "frequency": "frequency",
    "range": "range",
    "unit": "unit",
}
_SPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}


class _CertificateRow(NamedTuple):
    """Where it stands, and its keys as they would be typed."""

    place: str
    data: dict[str, str]


def with_tables(equipment: Equipment) -> Equipment:
    document = equipment.bench.document
    data = copy.deepcopy(document.data)
    places = dict(document.places)
    for name, unit in equipment.bench.units.items():
        if not unit.certificate or not unit.certificate.table:
            continue
        keys = "units", name, "certificate"
        bench_file, _, _ = document.place((*keys, "table")).rpartition(":")
        path = Path(bench_file).parent / unit.certificate.table
        if path.is_dir():
            rows = list(_from_record(path, equipment, name))
        elif path.name == JOURNAL:
            rows = list(_from_record(path.parent, equipment, name))
        elif path.suffix.lower() == ".xml":
            rows = list(_from_dcc(path, equipment, name))
        else:
            rows = list(_from_sheet(path))
        if not rows:
            raise document.error((*keys, "table"), f"{path} holds no errors")
        certificate = data["units"][name]["certificate"] = dict(data["units"][name]["certificate"])
        own = certificate.get("uncertainty", [])
        certificate["uncertainty"] = [*own, *(row.data for row in rows)]
        places.setdefault((*keys, "uncertainty"), str(path))
        places |= {(*keys, "uncertainty", len(own) + n): row.place for n, row in enumerate(rows)}
    if data == document.data:
        return equipment
    return replace(equipment, bench=Bench.read(Document(data, document.origin, places)))


def _key(heading: str) -> str | None:
    name = folded(split_heading(heading)[0])
    return next((key for key, words in _KEYS.items() if re.fullmatch(words, name)), None)


def _from_sheet(path: Path) -> Iterator[_CertificateRow]:
    def find(rows: Rows) -> int | None:
        needed = {"values", "error", "expanded", "k"}
        return next((n for n, (_, row) in enumerate(rows) if needed <= set(map(_key, row))), None)

    if not (sheet := read_sheet(path, find)):
        raise InputError(f"{path}:1: no row of headings names value, error, U and k")
    (line, header), *rows = sheet.rows
    keys = list(map(_key, header))
    if twice := [key for key in keys if key and keys.count(key) > 1]:
        raise InputError(f"{path}:{line}: two columns could be the {twice[0]}")
    for line, cells in rows:
        if any(cells[len(header) :]):
            raise InputError(f"{path}:{line}: more cells than headings; is it a decimal comma?")
        given = {
            key: (cell, heading)
            for key, cell, heading in zip(keys, cells, header, strict=False)
            if key and cell
        }
        shared, _ = given.pop("unit", ("", ""))
        row = {}
        for key, (cell, heading) in given.items():
            unit = split_heading(heading)[1] or {"frequency": "Hz", "k": ""}.get(key, shared)
            row[key] = cell
            with suppress(ValueError):
                number, rest = split_number(cell, sheet.has_decimal_comma)
                row[key] = f"{number:f} {rest or unit}".strip()
        if "error" not in row:
            raise InputError(f"{path}:{line}: the error is missing")
        yield _CertificateRow(f"{path}:{line}", _without_zero_frequency(row))


def _from_record(folder: Path, equipment: Equipment, name: str) -> Iterator[_CertificateRow]:
    record = open_run(folder)
    _require_same(folder, equipment, name, record.job.serial, record.simulated)
    for index, (planned, point) in record.finished.items():
        unit = planned.stages[0].setups.get(DUT)
        if unit and point.error is not None:
            symbol = unit.setup.unit
            value = unit.setup.value if point.indicated is None else point.nominal
            row = {
                "function": unit.setup.function,
                "range": f"{unit.setup.range!r} {symbol}",
                "values": f"{value!r} {symbol}",
                "frequency": f"{point.frequency!r} Hz",
                "error": f"{point.error!r} {point.unit}",
                "expanded": f"{point.U!r} {point.unit}",
                "k": repr(point.k),
            }
            place = f"{folder / JOURNAL}:{record.results[index].n}"
            yield _CertificateRow(place, _without_zero_frequency(row))


def _from_dcc(path: Path, equipment: Equipment, name: str) -> Iterator[_CertificateRow]:
    try:
        root = ElementTree.fromstring(read_bytes(path))
    except ElementTree.ParseError as fault:
        raise InputError(f"{path}:{fault.position[0]}: not a DCC: {fault.msg}") from None

    def text(element: ElementTree.Element, where: str) -> str:
        return element.findtext(where, "", _SPACES)

    serial = text(root, ".//dcc:item/dcc:identifications/dcc:identification/dcc:value")
    is_simulated = text(root, ".//dcc:uniqueIdentifier").startswith("SIM")
    _require_same(path, equipment, name, serial, is_simulated)
    sheet = equipment.instruments[name]
    functions = sheet.sources | sheet.measures
    symbols = {si_unit(function.unit): function.unit for function in functions.values()}
    last = root.findall(".//dcc:measurementResult", _SPACES)[-1:]  # as left, where there are two
    results = [result for run in last for result in run.iterfind(".//dcc:result", _SPACES)]
    for result in results:
        label = text(result, "dcc:name/dcc:content")
        by_name = {
            text(quantity, "dcc:name/dcc:content"): quantity
            for where in ("dcc:data/dcc:quantity", "dcc:data/dcc:list/dcc:quantity")
            for quantity in result.iterfind(where, _SPACES)
        }
        if "Error" not in by_name:
            continue
        if not (symbol := symbols.get(_cells(by_name["Error"], "unit")[0])):
            raise InputError(f"{path}: {label} is in no unit of the {sheet.name}")
        columns = {
            key: [f"{cell} {unit}".strip() for cell in _cells(by_name[name], part)]
            for key, name, part, unit in (
                ("values", "Nominal value", "value", symbol),
                ("range", "Range", "value", symbol),
                ("frequency", "Frequency", "value", "Hz"),
                ("error", "Error", "value", symbol),
                ("expanded", "Error", "valueExpandedMU", symbol),
                ("k", "Error", "coverageFactor", ""),
            )
            if name in by_name
        }
        function = text(result, "dcc:data/dcc:list/dcc:name/dcc:content")
        if len(set(map(len, columns.values()))) > 1:
            raise InputError(f"{path}: the columns of {label} are not of one length")
        for cells in zip(*columns.values(), strict=True):
            row = dict(zip(columns, cells, strict=True))
            if function:
                row["function"] = function
            yield _CertificateRow(f"{path}: {label}", _without_zero_frequency(row))


def _cells(quantity: ElementTree.Element, part: str) -> list[str]:
    """Of a table's column, or of one value."""
    texts = (
        quantity.findtext(f"{{*}}real{kind}//si:{part}{end}", "", _SPACES)
        for kind, end in (("", ""), ("ListXMLList", "XMLList"))
    )
    return " ".join(texts).split() or [""]


def _without_zero_frequency(row: dict[str, str]) -> dict[str, str]:
    return {
        key: cell for key, cell in row.items() if key != "frequency" or re.search("[1-9]", cell)
    }


def _require_same(
    path: Path, equipment: Equipment, name: str, serial: str, simulated: bool
) -> None:
    own = equipment.bench.units[name].serial
    if serial.strip() != own:
        raise InputError(f"{path}: it is about serial number '{serial}', and {name} has '{own}'")
    if simulated and not equipment.bench.is_simulated:
        raise InputError(f"{path}: its results are simulated, and this bench is not")

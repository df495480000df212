"""The formats in which a record can be written."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from calrunner.errors import InputError
from calrunner.records.journal import write_file
from calrunner.records.record import Evaluation
from calrunner.records.verification import SEALS
from calrunner.reports.dcc import dcc
from calrunner.reports.junit import junit
from calrunner.reports.pdf import certificate_pdf
from calrunner.reports.spreadsheets import csv_file, workbook

CERTIFICATE = "certificate.pdf"


@dataclass(frozen=True)
class Format:
    suffix: str
    media_type: str
    make: Callable[[Evaluation], bytes]


def _json(record: Evaluation) -> bytes:
    return json.dumps(record.as_json(), indent=2, allow_nan=False).encode() + b"\n"


def _pdf(record: Evaluation) -> bytes:
    """An issued certificate is the very file that was issued, whatever has changed since."""
    issued = _issued_file(record)
    return issued.read_bytes() if issued and issued.is_file() else certificate_pdf(record)


_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
FORMATS = {
    "pdf": Format(".pdf", "application/pdf", _pdf),
    "dcc": Format(".xml", "application/xml", dcc),
    "xlsx": Format(".xlsx", _XLSX, workbook),
    "csv": Format(".csv", "text/csv", csv_file),
    "json": Format(".json", "application/json", _json),
    "junit": Format(".junit.xml", "application/xml", junit),
}


def render(record: Evaluation, format: str) -> bytes:
    if format not in FORMATS:
        raise InputError(f"unknown format '{format}'; expected one of: {', '.join(FORMATS)}")
    return FORMATS[format].make(record)


def save_certificate(record: Evaluation, annex: bool | None = None) -> Path:
    """The run's current certificate. One that is issued also gets a file of its own, for good."""
    content = certificate_pdf(record, annex)
    if issued := _issued_file(record):
        write_file(issued, content)
    write_file(record.folder / CERTIFICATE, content)
    return issued or record.folder / CERTIFICATE


def _issued_file(record: Evaluation) -> Path | None:
    return record.folder / SEALS / f"{record.issue['number']}.pdf" if record.issue else None

"""The formats in which a record can be written."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from calrunner.certifying.issuing import read_issued
from calrunner.errors import InputError
from calrunner.records.record import RunRecord
from calrunner.reports.dcc import dcc
from calrunner.reports.junit import junit
from calrunner.reports.pdf import certificate_pdf
from calrunner.reports.result_json import result_json
from calrunner.reports.spreadsheets import csv_file, workbook


@dataclass(frozen=True)
class Format:
    suffix: str
    media_type: str
    make: Callable[[RunRecord], bytes]


def _json(record: RunRecord) -> bytes:
    return json.dumps(result_json(record), indent=2, allow_nan=False).encode() + b"\n"


def _pdf(record: RunRecord) -> bytes:
    """An issued certificate is the very file that was issued, whatever has changed since."""
    issued = read_issued(record.folder, record.issue.number) if record.issue else None
    return issued or certificate_pdf(record)


_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
FORMATS = {
    "pdf": Format(".pdf", "application/pdf", _pdf),
    "dcc": Format(".xml", "application/xml", dcc),
    "dcc-tables": Format(".xml", "application/xml", partial(dcc, as_tables=True)),
    "dcc-points": Format(".xml", "application/xml", partial(dcc, as_tables=False)),
    "xlsx": Format(".xlsx", _XLSX, workbook),
    "csv": Format(".csv", "text/csv", csv_file),
    "json": Format(".json", "application/json", _json),
    "junit": Format(".junit.xml", "application/xml", junit),
}


def render(record: RunRecord, format: str) -> bytes:
    if format not in FORMATS:
        raise InputError(f"unknown format '{format}'; expected one of: {', '.join(FORMATS)}")
    return FORMATS[format].make(record)

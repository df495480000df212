"""CSV and xlsx, with numbers as unrounded numbers and text as text."""

import csv
import io
import re
from collections.abc import Iterator
from typing import Any

from calrunner.records import entries
from calrunner.records.job import LABELS
from calrunner.records.record import RunRecord
from calrunner.reports import cover, wording
from calrunner.reports.deviations import deviations
from calrunner.reports.figures import CHECK_WORDS
from calrunner.reports.markup import legal
from calrunner.uncertainty.result import Result

_FIGURES = (
    *("label", "nominal", "frequency", "name", "unit", "value", "indicated", "error", "u", "dof"),
    *("k", "U", "tolerance", "acceptance", "tur", "risk", "pfa", "verdict"),
)
# Columns that came later stand last, where a reader of the first ones does not meet them.
_ADDED = (
    *("lower", "upper", "conclusive", "channel", "problem", "section", "function", "range"),
    *("id", "flicker_outside", "limits_of", "limits_lower", "limits_upper"),
)
_LINE = (
    "name",
    "value",
    "unit",
    "u",
    "distribution",
    "dof",
    "sensitivity",
    "contribution",
    "source",
)
_NEGATIVE_POINT = re.compile(r"-[\d.,]+[\w .,-]*")

Row = dict[str, Any]


def csv_file(record: RunRecord) -> bytes:
    job = {"customer": record.job.customer, "item": record.job.unit, "serial": record.job.serial}
    rows = [
        {key: value for key, value in row.items() if key not in _ADDED} | job | row
        for row in _results(record)
    ]
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]) if rows else ["run", "mark", *_FIGURES])
    writer.writeheader()
    writer.writerows({key: _defused(value) for key, value in row.items()} for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")  # without the mark, Excel misreads µ


def _defused(value: Any) -> Any:
    """A spreadsheet would run text that begins like a formula."""
    is_formula = isinstance(value, str) and value.lstrip()[:1] in ("=", "+", "-", "@")
    return f"'{value}" if is_formula and not _NEGATIVE_POINT.fullmatch(value) else value


def workbook(record: RunRecord) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook()
    book.remove(book.worksheets[0])
    sheets = {"Results": _results, "Budgets": _budgets, "Readings": _readings, "Job": _job}
    for title, source in sheets.items():
        sheet, rows = book.create_sheet(title), list(source(record))
        table = [list(rows[0]), *(list(row.values()) for row in rows)] if rows else []
        for row_number, values in enumerate(table, 1):
            for column_number, value in enumerate(values, 1):
                cell = sheet.cell(
                    row_number, column_number, legal(value) if isinstance(value, str) else value
                )
                if isinstance(value, str):
                    cell.data_type = "s"  # or a leading = would make it a formula
                if row_number == 1:
                    cell.font = Font(bold=True)
                    widest = max(len(str(row[column_number - 1])) for row in table[:50])
                    sheet.column_dimensions[get_column_letter(column_number)].width = min(
                        widest + 2, 60
                    )
        sheet.freeze_panes = "A2"
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _marks(record: RunRecord, state: str, run: RunRecord) -> Row:
    words = {
        "SIMULATED": record.simulated,
        "DRAFT": not record.issue,
        "REPLACED": bool(record.replaced_by),
        "INCOMPLETE": run.status != "complete",
        state.lower(): bool(state),
    }
    return {"run": run.run, "mark": " ".join(word for word, holds in words.items() if holds)}


def _results(record: RunRecord) -> Iterator[Row]:
    for state, run in record.runs:
        marks = _marks(record, state, run)
        for planned, point in run.finished.values():
            rule = run.plan.method_of(planned).rule
            for result in (point, *point.also):
                row = {key: getattr(result, key, None) for key in _FIGURES} | {"label": point.label}
                row["rule"] = rule if row["verdict"] else None
                for key, text in result.reported.items():
                    row[f"reported_{key}"] = _figure(text)
                yield marks | row | _added(result)
        yield from (marks | row for row in _other_rows(run))


def _other_rows(run: RunRecord) -> Iterator[Row]:
    """So that the rows claim no more than the certificate."""
    blank = dict.fromkeys((*_FIGURES, "rule", "reported_value", "reported_U", *_ADDED))
    for check, passed in run.checks:
        verdict = CHECK_WORDS[passed]
        yield blank | {"label": check.text, "verdict": verdict, "section": "Checks", "id": check.id}
    for failure in run.still_failed:
        if not failure.is_as_found:  # else it has its row in that run
            row = {"label": failure.label, "verdict": failure.verdict, "id": failure.id}
            yield (blank | row | {"problem": failure.account, "section": "Still failed"})
    if run.plan.reports_by_section:
        for step in run.plan.not_covered:
            yield blank | {"label": step.label, "problem": step.reason, "section": "Not covered"}


def _figure(text: str) -> float | str:
    return float(text) if text[-1].isdigit() else text


def _added(result: Result) -> Row:
    row = {key: getattr(result, key, None) for key in _ADDED}
    if limits := getattr(result, "limits", None):
        row |= {f"limits_{key}": value for key, value in vars(limits).items()}
    return row


def _budgets(record: RunRecord) -> Iterator[Row]:
    for state, run in record.runs:
        marks = _marks(record, state, run)
        for point in run.points:
            for line in point.budget:
                yield (
                    marks
                    | {"label": point.label}
                    | {key: getattr(line, key) for key in _LINE}
                    | {"section": point.section, "range": point.range}
                )


def _readings(record: RunRecord) -> Iterator[Row]:
    """Every one, with whether it counts."""
    for state, run in record.runs:
        marks = _marks(record, state, run)
        left_out = {entry.shot for entry in run.of_kind(entries.LeftOutEntry)}
        for entry in run.of_kind(entries.ReadingEntry):
            point = run.assignments[entry.point] if entry.point >= 0 else None
            last = run.results[entry.point].attempt if entry.point in run.results else None
            counts = entry.use == "kept" and entry.shot not in left_out
            yield (
                marks
                | {"label": point and point.label}
                | {
                    key: getattr(entry, key)
                    for key in ("attempt", "time", "input", "value", "unit", "use")
                }
                | {"counts": counts and entry.attempt == last, "raw": entry.raw}
                | {"section": point and point.section, "range": point and point.range}
            )


def _job(record: RunRecord) -> Iterator[Row]:
    facts = [("Mark", _marks(record, "", record)["mark"])]
    facts += [("Certificate", record.issue.number if record.issue else "DRAFT")]
    facts += [(LABELS[key], text) for key, text in vars(record.job).items()]
    facts += [("Room", wording.room(record)), ("Sign", wording.SIGN)]
    facts += [("Tolerance", wording.specification(record))]
    facts += [("Decision rule", wording.rule(record) or "None.")]
    methods = [record.plan.method_of(point) for point in record.plan.points]
    shares = " or ".join(dict.fromkeys(f"{100 * method.in_tolerance:g} %" for method in methods))
    facts += [("pfa", f"Over all such units, if {shares} of them arrive within tolerance.")]
    facts += [("Conformity", cover.conformity(record))]
    facts += [("Deviation", text) for text in deviations(record)]
    facts += [("Software", wording.software(record))]
    facts += [("Record SHA-256", record.hash)]
    return ({"detail": name, "text": text} for name, text in facts)

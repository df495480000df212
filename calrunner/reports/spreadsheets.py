"""CSV and xlsx, with numbers as unrounded numbers and text as text."""

import csv
import io
import re
from collections.abc import Iterator
from typing import Any

from calrunner.records import entries
from calrunner.records.job import LABELS
from calrunner.records.record import RunRecord
from calrunner.reports import wording
from calrunner.reports.figures import CHECK_WORDS
from calrunner.reports.markup import legal
from calrunner.uncertainty.result import Result

_FIGURES = (
    *("label", "nominal", "frequency", "name", "unit", "value", "indicated", "error", "u", "dof"),
    *("k", "U", "tolerance", "acceptance", "tur", "risk", "pfa", "verdict"),
)
_ADDED = ("lower", "upper", "conclusive", "channel", "problem", "section", "function", "range")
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
        {k: v for k, v in row.items() if k not in _ADDED} | job | row for row in _results(record)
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
        for y, values in enumerate(table, 1):
            for x, value in enumerate(values, 1):
                cell = sheet.cell(y, x, legal(value) if isinstance(value, str) else value)
                if isinstance(value, str):
                    cell.data_type = "s"  # or a leading = would make it a formula
                if y == 1:
                    cell.font = Font(bold=True)
                    widest = max(len(str(row[x - 1])) for row in table[:50])
                    sheet.column_dimensions[get_column_letter(x)].width = min(widest + 2, 60)
        sheet.freeze_panes = "A2"
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _marks(record: RunRecord, state: str, run: RunRecord) -> Row:
    words = ["SIMULATED"] * run.simulated + ["DRAFT"] * (not record.issue)
    words += ["INCOMPLETE"] * (run.status != "complete") + [state.lower()]
    return {"run": run.run, "mark": " ".join(words).strip()}


def _results(record: RunRecord) -> Iterator[Row]:
    for state, run in record.runs:
        marks = _marks(record, state, run)
        for planned, point in run.planned_points:
            rule = run.plan.section_of(planned).rule
            for result in (point, *point.also):
                row = {key: getattr(result, key, None) for key in _FIGURES} | {"label": point.label}
                row["rule"] = rule if row["verdict"] else None
                reported = {
                    f"reported_{key}": _figure(text) for key, text in result.reported.items()
                }
                yield marks | row | reported | _more(result)
        yield from (marks | row for row in _other_rows(run))


def _other_rows(run: RunRecord) -> Iterator[Row]:
    """Checks, and what is not covered, so that the rows claim no more than the certificate."""
    blank = dict.fromkeys((*_FIGURES, "rule", "reported_value", "reported_U", *_ADDED))
    for check in run.checks.values():
        yield blank | {
            "label": check.text,
            "verdict": CHECK_WORDS[check.passed],
            "section": "Checks",
        }
    for each in run.start.left_out if run.plan.has_sections else ():
        yield blank | {"label": each["label"], "problem": each["reason"], "section": "Not covered"}


def _figure(text: str) -> float | str:
    return float(text) if text[-1].isdigit() else text


def _more(result: Result) -> Row:
    """Columns that a reader of the released ones does not miss."""
    return {key: getattr(result, key, None) for key in _ADDED}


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
        marks, left_out = (
            _marks(record, state, run),
            {e.shot for e in run.of_kind(entries.LeftOutEntry)},
        )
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
    share = 100 * record.plan.sections[0].in_tolerance
    facts += [("pfa", f"Over all such units, if {share:g} % of them arrive within tolerance.")]
    facts += [("Conformity", wording.conformity(record))]
    facts += [("Deviation", text) for text in wording.deviations(record)]
    facts += [("Record SHA-256", record.hash)]
    return ({"detail": name, "text": text} for name, text in facts)

"""A certificate's table for each section, with as found and as left side by side."""

import re
from collections import Counter
from dataclasses import dataclass
from typing import Any

from calrunner.evaluation.point import ERROR
from calrunner.notation import sentence
from calrunner.planned.run_plan import RunPlan
from calrunner.records.record import Measured, RunRecord
from calrunner.reports.conditions import conditions
from calrunner.reports.figures import typeset
from calrunner.reports.rows import row_of
from calrunner.reports.step_names import titles_of

_WITHOUT_UNIT_WHEN_PAIRED = ("lower", "upper", "error", "U")


@dataclass
class _Line:
    """One step, with its result in each of the certificate's runs. `plan` is the latest's."""

    plan: RunPlan
    results: list[Measured | None]

    @property
    def latest(self) -> Measured:
        return next(filter(None, reversed(self.results)))


@dataclass(frozen=True)
class _Column:
    """`cell` is a field of a ResultRow. With no `run`, it is shared by the runs."""

    cell: str
    heading: str
    run: int | None = None


def section_tables(record: RunRecord) -> list[dict[str, Any]]:
    runs = [shown.run for shown in record.runs]
    lines: dict[str, _Line] = {}
    for place, run in enumerate(runs):
        for measured in run.finished.values():
            line = lines.setdefault(measured.planned.id, _Line(run.plan, [None] * len(runs)))
            line.plan, line.results[place] = run.plan, measured
    titles = titles_of(record)
    sections: dict[tuple[str, bool, bool], list[_Line]] = {}
    for line in lines.values():
        planned = line.latest.planned
        kind = titles[planned.id], ERROR in planned.units, planned.bounded == "output"
        sections.setdefault(kind, []).append(line)
    has_one_k = len({f"{point.k:.2f}" for run in runs for point in run.points}) == 1
    names = [shown.state for shown in record.runs]
    return [_table(title, listed, names, has_one_k) for (title, *_), listed in sections.items()]


def _table(title: str, lines: list[_Line], names: list[str], has_one_k: bool) -> dict[str, Any]:
    """`names` are those of the certificate's runs."""
    runs = [run for run in range(len(names)) if any(line.results[run] for line in lines)]
    is_paired = len(runs) > 1
    if len(names) > 1 and not is_paired:
        title += f", {names[runs[0]].lower()}"
    columns = _columns(lines, runs, has_one_k)
    rows = [_cells(line, columns, is_paired) for line in lines]
    kept = [n for n in range(len(columns)) if any(row[n] for row in rows)]
    return {
        "title": title,
        "conditions": _conditions(lines, names),
        "columns": [
            {
                "heading": column.heading,
                "run": names[column.run] if is_paired and column.run is not None else "",
                "is_verdict": column.cell == "verdict",
            }
            for column in (columns[n] for n in kept)
        ],
        "rows": [[aligned(row[n]) for n in kept] for row in rows],
    }


def _columns(lines: list[_Line], runs: list[int], has_one_k: bool) -> list[_Column]:
    planned, first = lines[0].latest
    methods = [line.plan.method_of(line.latest.planned) for line in lines]
    is_source = planned.bounded == "output"
    shared = {"range": "Range", "applied": "Setting" if is_source else "Applied", "signal": ""}
    of_run = {"reading": "Measured" if is_source else "Reading", "error": "Error", "U": "U"}
    if ERROR not in planned.units:
        shared, of_run = {"label": "Point"}, {"value": first.name, "U": "U"}
    if len(runs) == 1 and any(method.relative for method in methods):
        of_run["relative"] = "U, relative"
    if not has_one_k:
        of_run["k"] = "k"
    if any(method.rule != "simple" for method in methods):
        of_run["acceptance"] = "Error accepted"
    of_run["verdict"] = "Verdict"
    limit = "error limit" if planned.bounded == "error" else "limit"
    limits = [_Column("lower", f"Lower {limit}"), _Column("upper", f"Upper {limit}")]
    leading = [_Column(cell, heading) for cell, heading in shared.items()]
    results = [_Column(cell, heading, run) for run in runs for cell, heading in of_run.items()]
    if len(runs) > 1:
        return [*leading, *limits, *results]
    return [*leading, results[0], *limits, *results[1:]]


def _cells(line: _Line, columns: list[_Column], is_paired: bool) -> list[str]:
    rows = [row_of(*measured) if measured else None for measured in line.results]
    present = [row for row in rows if row]
    unit = " " + present[-1].applied.rpartition(" ")[2]
    cells = []
    for column in columns:
        shown = present if column.run is None else filter(None, [rows[column.run]])
        texts = [getattr(row, column.cell) for row in shown]
        if column.cell not in ("applied", "lower", "upper") or len(set(texts)) == 1:
            texts = texts[-1:]
        # To fit two runs, the unit stands only beside the applied value and the readings.
        if is_paired and column.cell in _WITHOUT_UNIT_WHEN_PAIRED and columns[0].cell != "label":
            texts = [text.removesuffix(unit) for text in texts]
        cells.append(" / ".join(texts))
    return cells


def _conditions(lines: list[_Line], names: list[str]) -> str:
    """Each once, and with its points and its run where it does not hold for all."""
    where: dict[str, list[str]] = {}
    for line in lines:
        results = zip(names, line.results, strict=True)
        by_run = {name: conditions(*result) for name, result in results if result}
        for text in dict.fromkeys(text for texts in by_run.values() for text in texts):
            runs = [name.lower() for name, texts in by_run.items() if text in texts]
            label = typeset(line.latest.result.label)
            where.setdefault(text, []).append(
                label if len(runs) == len(by_run) else f"{label} {runs[0]}"
            )
    every = Counter(
        typeset(line.latest.result.label) for line in lines if not line.latest.result.problem
    )
    said = [
        text if Counter(labels) >= every else f"{text} ({', '.join(dict.fromkeys(labels))})"
        for text, labels in where.items()
    ]
    return sentence("; ".join(said)) if said else ""


def aligned(text: str) -> list[str]:
    """The whole part, the decimals and the unit, so that a column lines up on its points."""
    is_one = not re.search(r" to | / |^at |^[a-z]", text)
    match = re.fullmatch(r"([^. ]*)(\S*) ?(.*)", typeset(text)) if is_one else None
    return list(match.groups()) if match else [typeset(text), "", ""]

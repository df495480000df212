"""Everything on a certificate, as the plain text and numbers that a template lays out."""

import math
from typing import Any

from calrunner import __version__
from calrunner.evaluation.point import PointResult
from calrunner.notation import power_for, role_name, sentence, symbol
from calrunner.records.job import LABELS
from calrunner.records.record import RunRecord
from calrunner.reports import figures, wording
from calrunner.reports.figures import typeset
from calrunner.reports.result_tables import aligned, section_tables
from calrunner.uncertainty.result import Result

# Beyond this many points, the annex is made only when it is asked for.
ANNEX_UP_TO = 25
_POINTS_A_PLOT = 50
_HEADINGS = {
    "reference": "Reference value",
    "indicated": "Unit's value",
    "value": "",
    "error": "Error",
    "U": "U",
    "relative": "U, relative",
    "k": "k",
    "tolerance": "Tolerance ±",
    "acceptance": "Accept ±",
    "tur": "TUR",
}


def content(record: RunRecord, annex: bool | None = None) -> dict[str, Any]:
    procedure, lab = record.definitions.written, record.definitions.equipment.bench.lab
    issue, runs = record.issue, record.runs
    annex = sum(len(run.points) for _, run in runs) <= ANNEX_UP_TO if annex is None else annex
    job = vars(record.job) | {"operator": wording.operators(record)}
    return {
        "software": f"calrunner {__version__}",
        "number": issue.number if issue else None,
        "issued": issue.time[:10] if issue else None,
        "authorised_by": issue.operator if issue else None,
        "simulated": wording.SIMULATED if record.simulated else None,
        "amendment": wording.amendment(record),
        "incomplete": " ".join(filter(None, (wording.incomplete(run) for _, run in runs))),
        "run": record.run,
        "hash": record.hash,
        "lab": {key: getattr(lab, key) for key in ("name", "address", "accreditation")},
        "job": {key: {"label": LABELS[key], "text": text} for key, text in job.items()},
        "dates": " to ".join(dict.fromkeys(map(str, (runs[0][1].began.date(), record.last_day)))),
        "title": procedure.title,
        "procedure": ", revision ".join(
            filter(None, (record.definitions.name, procedure.revision))
        ),
        "description": wording.description(record),
        "model": wording.model(record),
        "standards": list({str(s): s for _, run in runs for s in standards_of(run)}.values()),
        "traceability": wording.traceability(record),
        "uncertainty": wording.uncertainty(record),
        "sign": wording.SIGN if any(p.error is not None for p in record.points) else "",
        "specification": wording.specification(record),
        "rule": (rule := wording.rule(record)) and f"Decision rule: {rule}",
        "scope": wording.SCOPE,
        "unchecked": list(dict.fromkeys(s for _, run in runs for s in wording.unchecked(run))),
        "runs": [_run(name, run, annex) for name, run in runs],
        "findings": wording.findings(record),
        "part": wording.part(record),
        "measured_again": ", ".join(dict.fromkeys(p.section for p in record.points))
        * bool(record.as_found),
        "sections": section_tables(record),
        "checks": _checks(record),
        "not_covered": wording.not_covered(record),
    }


def _checks(record: RunRecord) -> list[dict[str, Any]]:
    """With a verdict for each of the certificate's runs."""
    answers = [{each.text: each.passed for each in run.checks.values()} for _, run in record.runs]
    return [
        {"text": text, "verdicts": [figures.CHECK_WORDS[each.get(text)] for each in answers]}
        for text in dict.fromkeys(text for each in answers for text in each)
    ]


def standards_of(run: RunRecord) -> list[dict[str, str]]:
    equipment, found = run.definitions.equipment, []
    for name in run.standards:
        unit, keys = equipment.bench.units[name], ("number", "issuer", "date", "due")
        certified = {key: str(getattr(unit.certificate, key, "")) for key in keys}
        found.append({"name": equipment.instruments[name].name, "serial": unit.serial} | certified)
    return found


def _run(name: str, run: RunRecord, annex: bool) -> dict[str, Any]:
    relative, points = wording.methods(run)[0].relative, run.points
    measured = [point for point in points if not point.problem]
    return {
        "name": name,
        "conformity": wording.conformity(run),
        "tally": wording.tally(run),
        "departures": wording.departures(run),
        "cautions": wording.remarks(points, brief=True),
        "room": wording.room(run),
        "deviations": wording.deviations(run),
        "remarks": wording.remarks(points),
        "table": _table(run),
        "also": [
            {"label": typeset(point.label), "statement": typeset(figures.statement(result))}
            for point in points
            for result in point.also
        ],
        "plots": [
            _plot(measured[start : start + _POINTS_A_PLOT])
            for start in range(0, len(measured), _POINTS_A_PLOT)
        ],
        "annex": [point_content(point, relative) for point in measured] if annex else [],
    }


def _table(run: RunRecord) -> dict[str, Any]:
    """All the points in one table, as the templates of labs may expect."""
    procedure, has_sections = wording.methods(run)[0], run.plan.has_sections
    rows = [figures.result_row(point) for point in run.points]
    hidden = {"value"} if "error" in procedure.parsed.results else set()
    hidden |= set() if procedure.relative else {"relative"}
    hidden |= {"acceptance"} if procedure.decision.rule == "simple" else set()
    keys = [key for key in _HEADINGS if key not in hidden and any(row[key] for row in rows)]
    return {
        "headings": [_heading(key, rows) or procedure.result for key in keys],
        "judged": any(row["verdict"] for row in rows),
        "rows": [
            {
                "label": typeset(figures.full_label(point, has_sections)),
                "cells": [aligned(row[key]) for key in keys],
                "verdict": row["verdict"],
            }
            for row, point in zip(rows, run.points, strict=True)
        ],
    }


def _heading(key: str, rows: list[dict[str, str]]) -> str:
    is_unequal = any(row[key] and figures.with_sign(row[key]) == row[key] != "none" for row in rows)
    return _HEADINGS[key].removesuffix(" ±") if is_unequal else _HEADINGS[key]


def _plot(points: list[PointResult]) -> dict[str, Any]:
    """Against the limits where there are any, because the points span many decades."""
    values = [(point.value or 0.0) if point.error is None else point.error for point in points]
    judged = all(point.tolerance for point in points)
    power = power_for(
        max(abs(v) + p.U for v, p in zip(values, points, strict=True)), points[0].unit
    )
    scales = [100 / p.tolerance if judged and p.tolerance else 10.0**-power for p in points]
    name = points[0].name if points[0].error is None else "Error"
    unit = "% of the tolerance" if judged else symbol(points[0].unit, power)
    marks = [
        {
            "label": typeset(p.label),
            "y": value * scale,
            "U": p.U * scale,
            "verdict": p.verdict or "",
        }
        for p, value, scale in zip(points, values, scales, strict=True)
    ]
    return chart(
        f"{name} ± U, in {unit}" if unit else f"{name} ± U", marks, 100.0 if judged else None
    )


def chart(title: str, marks: list[dict[str, Any]], limit: float | None) -> dict[str, Any]:
    """Adds an axis of round numbers that holds every mark and both limits."""
    ends = [mark["y"] + side * mark["U"] for mark in marks for side in (-1, 1)]
    ends += [-1.1 * limit, 1.1 * limit] if limit else []
    span = (max(ends) - min(ends)) or abs(ends[0]) or 1.0
    decade = 10.0 ** math.floor(math.log10(span / 6))
    step = next(decade * factor for factor in (1, 2, 5, 10) if span / (decade * factor) <= 6)
    low, high = math.floor(min(ends) / step), math.ceil(max(ends) / step)
    ticks = [n * step for n in range(low, max(high, low + 1) + 1)]
    labelled = [{"y": tick, "label": typeset(f"{tick:.10g}")} for tick in ticks]
    return {"title": title, "marks": marks, "limit": limit, "ticks": labelled}


def point_content(point: PointResult, relative: bool) -> dict[str, Any]:
    units = {line.name: line.unit for line in point.budget}
    row = figures.result_row(point)
    judgement = []
    if point.verdict:
        judgement = [
            f"Tolerance {figures.with_sign(row['tolerance'])}, from {point.tolerance_source}.",
            f"Verdict: {point.verdict}. Probability that the true error is out of tolerance: "
            f"{row['risk']}."
            if row["risk"]
            else f"Verdict: {point.verdict}: {point.problem}.",
        ]
    readings = [
        {"name": name, "values": list(map(typeset, figures.series(values, units.get(name, ""))))}
        for name, values in point.readings.items()
    ]
    return budget_content(point, relative) | {
        "label": typeset(row["label"]),
        "section": point.section,
        "ranges": ", ".join(f"{role_name(role)} {range}" for role, range in point.ranges.items()),
        "notes": [sentence(wording.plainly(warning)) for warning in point.warnings],
        "readings": readings,
        "judgement": judgement,
    }


def budget_content(result: Result, relative: bool) -> dict[str, Any]:
    numeric = ("value", "u", "sensitivity", "contribution")
    rows = zip(figures.budget_rows(result, relative), result.budget, strict=True)
    return {
        "statement": typeset(figures.statement(result, relative)),
        "combined": figures.combined(result, relative),
        "monte_carlo": list(map(typeset, figures.monte_carlo_lines(result))),
        "lines": [
            row | {key: typeset(row[key]) for key in numeric} | {"bar": result.share(line)}
            for row, line in rows
        ],
    }

"""Everything on a certificate, as the plain text and numbers that a template lays out."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from calrunner.evaluation.point import PointResult
from calrunner.notation import power_for, role_name, sentence, symbol
from calrunner.records.job import LABELS
from calrunner.records.record import Measured, RunRecord
from calrunner.reports import cover, figures, wording
from calrunner.reports.deviations import departures, deviations
from calrunner.reports.figures import typeset
from calrunner.reports.released_table import released_table
from calrunner.reports.result_tables import section_tables
from calrunner.reports.rows import row_of
from calrunner.reports.step_names import step_names, titles_of
from calrunner.uncertainty.result import Result

# Beyond this many points, the annex is made only when it is asked for.
ANNEX_UP_TO = 25
_POINTS_A_PLOT = 50


def content(record: RunRecord, annex: bool | None = None) -> dict[str, Any]:
    """Labs' own templates read these keys, so none may go."""
    procedure, lab = record.definitions.procedure, record.definitions.equipment.bench.lab
    issue, runs = record.issue, record.runs
    names = step_names(record)
    if annex is None:
        annex = sum(len(run.points) for _, run in runs) <= ANNEX_UP_TO
    job = vars(record.job) | {"operator": wording.operators(record)}
    days = sorted({runs[0].run.began.date(), record.last_day})
    titles = titles_of(record)
    measured = [titles[point.id] for point in record.points]
    if record.checks:
        measured.append("Checks")
    return {
        "software": wording.software(record),
        "number": issue.number if issue else None,
        "issued": issue.time[:10] if issue else None,
        "authorised_by": issue.operator if issue else None,
        "simulated": wording.SIMULATED if record.simulated else None,
        "amendment": " ".join(filter(None, (wording.outdated(record), wording.amendment(record)))),
        "incomplete": cover.incomplete(record),
        "run": record.run,
        "hash": record.hash,
        "lab": {key: getattr(lab, key) for key in ("name", "address", "accreditation")},
        "job": {key: {"label": LABELS[key], "text": text} for key, text in job.items()},
        "dates": " to ".join(map(str, days)),
        "title": procedure.title,
        "procedure": ", revision ".join(filter(None, (record.name, procedure.revision))),
        "description": wording.description(record),
        "model": wording.model(record),
        "standards": list(
            {str(standard): standard for _, run in runs for standard in standards_of(run)}.values()
        ),
        "traceability": wording.traceability(record),
        "uncertainty": wording.uncertainty(record),
        "sign": wording.SIGN if any(point.error is not None for point in record.points) else "",
        "specification": wording.specification(record),
        "rule": (rule := wording.rule(record)) and f"Decision rule: {rule}",
        "scope": wording.SCOPE,
        "unchecked": list(
            dict.fromkeys(source for _, run in runs for source in wording.unchecked(run))
        ),
        "runs": [_run(state, run, names, annex) for state, run in runs],
        "findings": [line._asdict() for line in cover.findings(record)],
        "part": cover.part(record),
        "measured_again": "; ".join(dict.fromkeys(measured)) if record.as_found else "",
        "sections": section_tables(record),
        "checks": _checks(record, names),
        "not_covered": list(map(asdict, cover.not_covered(record))),
    }


def _checks(record: RunRecord, names: Mapping[str, str]) -> list[dict[str, Any]]:
    """With a verdict for each of the certificate's runs."""
    runs = [{check.id: passed for check, passed in run.checks} for _, run in record.runs]
    return [
        {"text": names[id], "verdicts": [figures.CHECK_WORDS[answers.get(id)] for answers in runs]}
        for id in dict.fromkeys(id for answers in runs for id in answers)
    ]


def standards_of(run: RunRecord) -> list[dict[str, str]]:
    equipment = run.definitions.equipment
    standards = []
    for name in run.standards:
        unit = equipment.bench.units[name]
        keys = ("number", "issuer", "date", "due")
        standard = {"name": equipment.instruments[name].name, "serial": unit.serial}
        standards.append(standard | {key: str(getattr(unit.certificate, key, "")) for key in keys})
    return standards


def _run(state: str, run: RunRecord, names: Mapping[str, str], annex: bool) -> dict[str, Any]:
    points = run.points
    read = [measured for measured in run.finished.values() if not measured.result.problem]
    return {
        "name": state,
        "conformity": cover.conformity(run),
        "tally": cover.tally(run),
        "departures": departures(run),
        "cautions": wording.remarks(points, brief=True),
        "room": wording.room(run),
        "deviations": deviations(run),
        "remarks": wording.remarks(points),
        "table": released_table(run, names),
        "also": [
            {"label": typeset(point.label), "statement": typeset(figures.statement(result))}
            for point in points
            for result in point.also
        ],
        "plots": [
            _plot([point for _, point in read[start : start + _POINTS_A_PLOT]])
            for start in range(0, len(read), _POINTS_A_PLOT)
        ],
        "annex": [point_content(run, measured) for measured in read] if annex else [],
    }


def _plot(points: list[PointResult]) -> dict[str, Any]:
    """Against the limits where there are any, because the points span many decades."""
    values = [(point.value or 0.0) if point.error is None else point.error for point in points]
    judged = all(point.tolerance for point in points)
    power = power_for(
        max(abs(value) + point.U for value, point in zip(values, points, strict=True)),
        points[0].unit,
    )
    scales = [
        100 / point.tolerance if judged and point.tolerance else 10.0**-power for point in points
    ]
    name = points[0].name if points[0].error is None else "Error"
    unit = "% of the tolerance" if judged else symbol(points[0].unit, power)
    marks = [
        {
            "label": typeset(point.label),
            "y": value * scale,
            "U": point.U * scale,
            "verdict": point.verdict or "",
        }
        for point, value, scale in zip(points, values, scales, strict=True)
    ]
    return chart(
        f"{name} ± U, in {unit}" if unit else f"{name} ± U", marks, 100.0 if judged else None
    )


def chart(title: str, marks: list[dict[str, Any]], limit: float | None) -> dict[str, Any]:
    """Adds an axis of round numbers that holds every mark and both limits."""
    ends = [mark["y"] + side * mark["U"] for mark in marks for side in (-1, 1)]
    if limit:
        ends += [-1.1 * limit, 1.1 * limit]
    span = (max(ends) - min(ends)) or abs(ends[0]) or 1.0
    decade = 10.0 ** math.floor(math.log10(span / 6))
    step = next(decade * factor for factor in (1, 2, 5, 10) if span / (decade * factor) <= 6)
    low, high = math.floor(min(ends) / step), math.ceil(max(ends) / step)
    ticks = [n * step for n in range(low, max(high, low + 1) + 1)]
    labelled = [{"y": tick, "label": typeset(f"{tick:.10g}")} for tick in ticks]
    return {"title": title, "marks": marks, "limit": limit, "ticks": labelled}


def point_content(run: RunRecord, measured: Measured) -> dict[str, Any]:
    planned, point = measured
    units = {line.name: line.unit for line in point.budget}
    row = row_of(planned, point)
    judgement = []
    if point.verdict:
        judgement.append(f"Tolerance {row.tolerance}, from {point.tolerance_source}.")
        if point.problem:
            judgement.append(f"Verdict: {row.verdict}: {point.problem}.")
        else:
            risk = f"Probability that the true error is out of tolerance: {row.risk}."
            judgement.append(f"Verdict: {row.verdict}. {risk}")
    readings = [
        {"name": name, "values": list(map(typeset, figures.series(values, units.get(name, ""))))}
        for name, values in point.readings.items()
    ]
    return budget_content(point, run.plan.method_of(planned).relative) | {
        "label": typeset(row.label),
        "section": point.section,
        "ranges": ", ".join(f"{role_name(role)} {range}" for role, range in point.ranges.items()),
        "notes": [sentence(caution.for_customer or caution.finding) for caution in point.cautions],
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

"""A certificate's table for each section, with as found and as left side by side."""

import re
from typing import Any

from calrunner.evaluation.point import ERROR, PointResult
from calrunner.notation import sentence
from calrunner.planned.steps import PlannedPoint
from calrunner.planned.terms import SETTING
from calrunner.records.record import RunRecord
from calrunner.reports import figures, rows
from calrunner.reports.figures import typeset

Measured = tuple[PlannedPoint, PointResult]
Line = list[Measured | None]  # one point, in each of the certificate's runs


def section_tables(record: RunRecord) -> list[dict[str, Any]]:
    runs, lines = [run for _, run in record.runs], dict[object, Line]()
    for place, run in enumerate(runs):
        seen: list[object] = []
        for index, measured in zip(run.results, run.planned_points, strict=True):
            seen.append(run.identity(index))
            key = seen[-1], seen.count(seen[-1])  # a procedure may list one point twice
            lines.setdefault(key, [None] * len(runs))[place] = measured
    sections: dict[tuple[str, bool, bool], list[Line]] = {}
    for line in lines.values():
        planned, point = _latest(line)
        kind = point.section, ERROR in planned.units, planned.indicated == SETTING
        sections.setdefault(kind, []).append(line)
    factors = {f"{point.k:.2f}" for run in runs for point in run.points}
    return [_table(record, title, each, len(factors) > 1) for (title, *_), each in sections.items()]


def _latest(line: Line) -> Measured:
    return next(filter(None, reversed(line)))


def _table(record: RunRecord, title: str, lines: list[Line], with_k: bool) -> dict[str, Any]:
    planned, first = _latest(lines[0])
    section = record.plan.section_of(planned) if not record.as_found else None
    places = [n for n in range(len(lines[0])) if any(line[n] for line in lines)]
    is_source, limit = planned.indicated == SETTING, "limit" if planned.indicated else "error limit"
    shared = {"range": "Range", "applied": "Setting" if is_source else "Applied", "signal": ""}
    own = {"reading": "Measured" if is_source else "Reading", "error": "Error", "U": "U"}
    limits = {"lower": f"Lower {limit}", "upper": f"Upper {limit}"}
    if ERROR not in planned.units:
        shared, own = {"label": "Point"}, {"value": first.name, "U": "U"}
    own |= {"relative": "U, relative"} if section and section.relative else {}
    own |= {"k": "k"} if with_k else {}
    if record.definitions.written.decision.rule != "simple" or first.acceptance != first.tolerance:
        own["acceptance"] = "Error accepted"
    own["verdict"] = "Verdict"
    columns = [(key, heading, None) for key, heading in shared.items()]
    results = [(key, heading, place) for place in places for key, heading in own.items()]
    between = [(key, heading, None) for key, heading in limits.items()]
    is_paired = len(places) > 1
    ordered: list[tuple[str, str, int | None]] = [*columns, *between, *results]
    if not is_paired:
        ordered = [*columns, results[0], *between, *results[1:]]
    texts = [_cells(line, ordered, is_paired) for line in lines]
    kept = [n for n in range(len(ordered)) if any(row[n] for row in texts)]
    names = [name for name, _ in record.runs]
    return {
        "title": title + f", {names[places[0]].lower()}" * (len(names) > 1 and not is_paired),
        "conditions": _conditions([each for line in lines for each in line if each]),
        "columns": [
            {
                "heading": ordered[n][1],
                "run": names[place] if is_paired and (place := ordered[n][2]) is not None else "",
                "is_verdict": ordered[n][0] == "verdict",
            }
            for n in kept
        ],
        "rows": [[aligned(row[n]) for n in kept] for row in texts],
    }


def _cells(line: Line, columns: list[tuple[str, str, int | None]], is_paired: bool) -> list[str]:
    def texts(planned: PlannedPoint, point: PointResult) -> dict[str, str]:
        row = figures.result_row(point)
        row["acceptance"] = figures.with_sign(row["acceptance"])
        return row | rows.sheet_row(planned, point) if ERROR in planned.units else row

    each_run, shared = [texts(*each) if each else {} for each in line], texts(*_latest(line))
    found = []
    for key, _, place in columns:
        text = (shared if place is None else each_run[place]).get(key, "")
        if key == "applied" and len({each[key] for each in each_run if each}) > 1:
            text = " / ".join(each[key] for each in each_run)
        # To fit two runs, the unit stands only beside the applied value and the readings.
        is_brief = is_paired and key in ("lower", "upper", "error", "U") and "applied" in shared
        is_brief = is_brief and text.endswith(" " + shared["applied"].rpartition(" ")[2])
        found.append(text.rpartition(" ")[0] if is_brief else text)
    return found


def _conditions(measured: list[Measured]) -> str:
    """Each once, and with its points where it does not hold for all."""
    where: dict[str, list[str]] = {}
    for planned, point in measured:
        for text in rows.conditions(planned, point):
            where.setdefault(text, []).append(typeset(point.label))
    total = sum(not point.problem for _, point in measured)
    said = [
        text if len(labels) >= total else f"{text} ({', '.join(dict.fromkeys(labels))})"
        for text, labels in where.items()
    ]
    return sentence("; ".join(said)) if said else ""


def aligned(text: str) -> list[str]:
    """The whole part, the decimals and the unit, so that a column lines up on its points."""
    is_one = not re.search(r" to | / |^at |^[a-z]", text)
    match = re.fullmatch(r"([^. ]*)(\S*) ?(.*)", typeset(text)) if is_one else None
    return list(match.groups()) if match else [typeset(text), "", ""]

"""The rows as the first release's template reads them: one table a run, under `table`.

Laboratories have copied that template, so the key stays. calrunner's own does not use it.
"""

from collections.abc import Mapping
from typing import Any

from calrunner.evaluation.point import ERROR
from calrunner.planned.steps import PlannedMethod
from calrunner.records.record import Measured, RunRecord
from calrunner.reports.figures import typeset
from calrunner.reports.result_tables import aligned
from calrunner.reports.rows import row_of


def released_table(run: RunRecord, names: Mapping[str, str]) -> dict[str, Any]:
    finished = list(run.finished.values())
    rows = [_cells(measured, run.plan.method_of(measured.planned)) for measured in finished]
    headings, columns = [], []
    for heading in dict.fromkeys(heading for row in rows for heading in row):
        cells = [row.get(heading, "") for row in rows]
        has_equal_sides = all(cell in ("", "none") or cell.startswith("±") for cell in cells)
        if heading in ("Tolerance", "Accept") and has_equal_sides:
            heading, cells = f"{heading} ±", [cell.removeprefix("±") for cell in cells]
        if any(cells):
            headings.append(heading)
            columns.append(cells)
    return {
        "headings": headings,
        "judged": any(point.verdict for _, point in finished),
        "rows": [
            {
                "label": typeset(names[planned.id]),
                "cells": [aligned(column[place]) for column in columns],
                "verdict": row_of(planned, point).verdict,
            }
            for place, (planned, point) in enumerate(finished)
        ],
    }


def _cells(measured: Measured, method: PlannedMethod) -> dict[str, str]:
    """By heading."""
    planned, point = measured
    row = row_of(planned, point, with_prefixes=True)
    reference, own = row.applied, row.reading
    if planned.bounded == "output":
        reference, own = own, reference
    elif planned.bounded == "error":
        reference, own = "", row.reading if point.problem else ""
    cells = {"Reference value": reference, "Unit's value": own}
    if ERROR in planned.units:
        cells["Error"] = row.error
    else:
        cells[point.name] = row.value
    return cells | {
        "U": row.U,
        "U, relative": row.relative if method.relative else "",
        "k": row.k,
        "Tolerance": row.tolerance,
        "Accept": "" if method.rule == "simple" else row.acceptance,
        "TUR": row.tur,
    }

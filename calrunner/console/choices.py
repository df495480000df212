"""What the page offers for a new job."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from calrunner.certifying.job_details import latest_details, without_lapsed_due
from calrunner.certifying.job_runs import as_left_runs
from calrunner.definitions.catalog import contents
from calrunner.definitions.equipment import CUSTOMER
from calrunner.definitions.instrument import Instrument
from calrunner.definitions.loading import Definitions, catalog_for, load_equipment
from calrunner.definitions.under_test import models_for
from calrunner.errors import InputError
from calrunner.jobs.connection import clock_of
from calrunner.planning.arranging.roles import unit_in_role
from calrunner.records.history import History, Query
from calrunner.records.job import LABELS, REQUIRED
from calrunner.records.opening import open_run
from calrunner.reports import cover
from calrunner.reports.figures import typeset
from calrunner.reports.rows import row_of

REFERENCE = "reference"  # the role whose unit the page lets the operator choose


def bench_view(path: Path, history: History) -> dict[str, Any]:
    bench, catalog = load_equipment(path).bench, catalog_for(path)
    sheets: dict[str, Instrument] = {}
    for name, file in catalog.files("instruments").items():
        with suppress(InputError):
            sheets[name] = Instrument.read(catalog.read("instruments", file))
    procedures = [
        procedure | {"models": models_for(catalog, procedure["name"], sheets)}
        for procedure in contents(catalog)["procedures"]
    ]
    offered = {model for procedure in procedures for model in procedure["models"]}
    operator = ""
    for run in history.runs(Query())[-1:]:
        with suppress(InputError):
            operator = open_run(Path(run.folder)).job.operator
    return {
        "lab": bench.lab.name,
        "simulated": bench.is_simulated,
        "operator": operator,
        "procedures": procedures,
        "models": [
            {"name": name, "title": sheet.name, "is_remote": bool(sheet.driver)}
            for name, sheet in sorted(sheets.items(), key=lambda item: item[1].name)
            if name in offered
        ],
        "details": [
            {"key": key, "label": label, "required": key in REQUIRED}
            for key, label in LABELS.items()
        ],
    }


def standards(definitions: Definitions, taken: set[str]) -> list[dict[str, str]]:
    """The bench's units that could be the reference."""
    equipment = definitions.equipment
    procedures = [method.procedure for method in definitions.methods]
    roles = [procedure.roles[REFERENCE] for procedure in procedures if REFERENCE in procedure.roles]
    return [
        {"name": name, "title": f"{equipment.instruments[name].name} {unit.serial}"}
        for name, unit in equipment.bench.units.items()
        if name not in taken and equipment.instruments[name].ports
        if any(unit_in_role(equipment, role, name) for role in roles)
    ]


def earlier_job(folder: Path) -> dict[str, Any]:
    """What a later job can take over from a run."""
    record = open_run(folder)
    name = record.plan.unit_under_test
    unit = record.definitions.equipment.bench.units.get(name)
    finished = record.finished.values()
    is_brought = unit and name == CUSTOMER
    details = latest_details(record, as_left_runs(record.run, folder.parent).runs)
    today = clock_of(record.definitions.equipment).now().date()
    return {
        "run": record.run,
        "date": str(record.began.date()),
        "procedure": record.name,
        "model": unit.model if unit and is_brought else "",
        "address": (unit.address or "") if unit and is_brought else "",
        "job": vars(without_lapsed_due(details, today)),
        "verdict": record.verdict or record.status,
        "number": record.issue.number if record.issue else None,
        "conformity": cover.conformity(record),
        "failed": sorted(record.failed_ids),
        "errors": {
            planned.id: typeset(row_of(planned, point).error) for planned, point in finished
        },
    }


def last_visit(history: History, serial: str, is_simulated: bool) -> dict[str, Any]:
    runs = history.runs(Query(serial=serial.strip())) if serial.strip() else []
    runs = [run for run in runs if run.simulated == is_simulated]
    finished = [run for run in runs if run.status == "complete"]
    return earlier_job(Path((finished or runs)[-1].folder)) if runs else {}

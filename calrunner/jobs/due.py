"""The standards and the customers' units that fall due."""

from dataclasses import dataclass
from datetime import date

from calrunner.definitions.equipment import Equipment
from calrunner.jobs.connection import clock_of
from calrunner.notation import counted
from calrunner.records.history import History, Query, RunSummary


@dataclass(frozen=True)
class Due:
    """`days` from today are negative once it is overdue. A standard has no `customer`."""

    name: str
    serial: str
    date: str
    days: int
    kind: str
    customer: str
    simulated: bool


def falling_due(equipment: Equipment | None, history: History, within: int) -> list[Due]:
    """Soonest first. Today is the bench's, and a bench has to do only with runs of its own kind."""
    today = clock_of(equipment).now().date() if equipment else date.today()
    listed = []

    def add(name: str, serial: str, day: date, kind: str, customer: str, simulated: bool) -> None:
        listed.append(Due(name, serial, str(day), (day - today).days, kind, customer, simulated))

    runs = history.runs(Query())
    if equipment:
        is_simulated = equipment.bench.is_simulated
        runs = [run for run in runs if run.simulated == is_simulated]
        for name, unit in equipment.bench.units.items():
            if unit.certificate:
                model = equipment.instruments[name].name
                add(model, unit.serial, unit.certificate.due, "standard", "", is_simulated)
    for run in _deciding_runs(runs):
        add(run.unit, run.serial, date.fromisoformat(run.due), "unit", run.customer, run.simulated)
    return sorted((due for due in listed if due.days <= within), key=lambda due: due.days)


def _deciding_runs(runs: list[RunSummary]) -> list[RunSummary]:
    """For each unit that has a due date, the run that gave it. `runs` are oldest first."""
    latest: dict[tuple[bool, str, str], RunSummary] = {}
    for run in runs:
        model_number = run.unit.casefold().rpartition(" ")[2]  # HP's 3458A is Keysight's
        unit = run.simulated, run.serial.casefold() or run.run, model_number
        if run.certificate_number or _draft_decides(run, latest.get(unit)):
            latest[unit] = run
    return [run for run in latest.values() if run.due]


def _draft_decides(draft: RunSummary, last: RunSummary | None) -> bool:
    if draft.as_left and last and last.certificate_number:
        return False  # a draft may have taken over an older date
    return draft.status == "complete" and bool(draft.due)


def when(days: int) -> str:
    count = counted(abs(days), "day")
    if days < 0:
        return f"OVERDUE by {count}"
    return f"in {count}" if days else "today"

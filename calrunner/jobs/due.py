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
    today, found = clock_of(equipment).now().date() if equipment else date.today(), []

    def add(name: str, serial: str, day: date, kind: str, customer: str, simulated: bool) -> None:
        found.append(Due(name, serial, str(day), (day - today).days, kind, customer, simulated))

    for name, unit in equipment.bench.units.items() if equipment else ():
        if equipment and unit.certificate:
            model, simulated = equipment.instruments[name].name, equipment.bench.is_simulated
            add(model, unit.serial, unit.certificate.due, "standard", "", simulated)
    latest: dict[object, RunSummary] = {}
    for run in history.runs(Query()):
        # A run that was broken off leaves the unit's last date standing.
        is_calibration = run.status == "complete" or run.certificate_number
        if is_calibration and (not equipment or run.simulated == equipment.bench.is_simulated):
            model_number = run.unit.casefold().rpartition(" ")[2]  # HP's 3458A is Keysight's
            latest[run.simulated, run.serial.casefold() or run.run, model_number] = run
    for run in (run for run in latest.values() if run.due):
        add(run.unit, run.serial, date.fromisoformat(run.due), "unit", run.customer, run.simulated)
    return sorted((each for each in found if each.days <= within), key=lambda each: each.days)


def when(days: int) -> str:
    count = counted(abs(days), "day")
    return f"OVERDUE by {count}" if days < 0 else f"in {count}" if days else "today"

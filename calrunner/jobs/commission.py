"""A bench's first day: try each instrument, and write what was found."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, field, replace
from itertools import count
from pathlib import Path
from typing import Any

from calrunner import __version__
from calrunner.commissioning.trial import Trial
from calrunner.definitions.bench import Unit
from calrunner.definitions.catalog import is_shipped
from calrunner.definitions.equipment import Equipment
from calrunner.definitions.loading import catalog_for, load_equipment
from calrunner.jobs.bench_work import Options, linked
from calrunner.jobs.connection import clock_of, connect
from calrunner.notation import counted, function_name
from calrunner.records.complaints import Complaints
from calrunner.records.files import write_file, write_new_yaml


@dataclass
class Outcome:
    """`written` are the lab's own instrument files, and `notes` say why any was not."""

    simulated: bool
    folder: Path
    trials: list[Trial] = field(default_factory=list)
    written: list[Path] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        return {
            "simulated": self.simulated,
            "findings": [asdict(finding) for trial in self.trials for finding in trial.findings],
            "tables": [table for trial in self.trials for table in _tables(trial)],
            "written": list(map(str, self.written)),
            "report": str(self.folder / "report.txt"),
            "trace": str(self.folder / "trace.txt"),
        }

    def lines(self) -> Iterator[str]:
        for trial in self.trials:
            mark = " (SIMULATED)" if self.simulated else ""
            yield f"{trial.unit}: {trial.identity or 'no identity'}{mark}"
            findings = counted(len(trial.findings), "finding")
            yield f"  {counted(trial.tried, 'setting')} tried, {findings}"
            for finding in trial.findings:
                yield f"  {finding.what}"
                yield f"    expected: {finding.expected}\n    found: {finding.found}"
            yield from (f"  {table['state']}: {table['source']}" for table in _tables(trial))
        yield from (f"Marked as checked in {path}" for path in self.written)
        yield from self.notes


def commission(bench: Path, options: Options, output: Path, say: Callable[[str], None]) -> Outcome:
    equipment = load_equipment(bench)
    now = clock_of(equipment).now()
    stamp = f"{now:%Y%m%d-%H%M%S}"
    names = (stamp if n == 1 else f"{stamp}-{n}" for n in count(1))
    folder = next(output / name for name in names if not (output / name).exists())
    write_file(folder / "trace.txt", b"")
    outcome = Outcome(equipment.bench.is_simulated, folder)
    options = replace(options, trace=folder / "trace.txt")
    try:
        with (
            connect(equipment, options.simulator) as connection,
            linked(connection, list(equipment.instruments), options, guarded=False) as (
                drivers,
                lease,
            ),
        ):
            for unit, driver in drivers.items():
                say(f"Trying the {equipment.describe(unit)}")
                trial = Trial(unit, equipment.instruments[unit], driver, lease.check_stop)
                outcome.trials.append(trial)
                complaints = Complaints(options.records, equipment.bench, unit)
                driver.complain = complaints.add
                trial.run(equipment.bench.units[unit].serial)
                for text in complaints.standing:
                    trial.find("its own calibration", "no complaint", text)
        for trial in outcome.trials:
            _mark_checked(outcome, trial, equipment, bench, f"{now:%Y-%m-%d}")
        if not outcome.trials:
            outcome.notes.append("No unit of this bench has an address.")
    finally:  # what was found before a stop is worth having
        heading = f"calrunner {__version__}, commissioning of {now:%Y-%m-%d %H:%M}"
        write_file(folder / "report.txt", "\n".join([heading, *outcome.lines(), ""]).encode())
    return outcome


def _tables(trial: Trial) -> list[dict[str, str]]:
    return [
        {
            "unit": trial.unit,
            "function": function_name(name),
            "source": trial.sheet.sources[name].accuracy[index].source,
            "state": state,
        }
        for name, index, state in trial.comparison.tables()
    ]


def may_be_simulator(unit: Unit) -> bool:
    """Whatever the bench file says: a simulator holds our own figures, and checks nothing."""
    return unit.on_loopback or "localhost" in f"{unit.address} {unit.adapter}".lower()


def _mark_checked(
    outcome: Outcome, trial: Trial, equipment: Equipment, bench: Path, day: str
) -> None:
    unit = equipment.bench.units[trial.unit]
    mark = f"agrees with UNCERT? of serial number {trial.serial or unit.serial} on {day}"
    if not (content := trial.comparison.checked_file(unit.model, mark)):
        return
    if outcome.simulated or may_be_simulator(unit):
        outcome.notes.append(f"No table of the {trial.unit} is marked: a simulator checks nothing.")
        return
    original = catalog_for(bench).find("instruments", unit.model)
    path = bench.parent / "instruments" / original.name
    if not is_shipped(original) or path.exists():
        path = outcome.folder / f"{trial.unit}-{original.name}"
        outcome.notes.append(
            f"The lab has its own {original.name}, which is kept: merge {path} into it."
        )
    else:
        outcome.written.append(path)
    write_new_yaml(
        path, content, f"# Written by 'calrunner commission'. Each checked table {mark}.\n"
    )

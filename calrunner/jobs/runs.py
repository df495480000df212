"""Plan, start and resume runs."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

from calrunner import __version__
from calrunner.certifying.corrections import urgent_revision
from calrunner.certifying.job_failures import at_resume, at_start
from calrunner.certifying.job_runs import beside
from calrunner.definitions.equipment import CUSTOMER, Equipment
from calrunner.definitions.loading import Definitions, load_definitions, load_equipment
from calrunner.definitions.names import DUT
from calrunner.drivers.protocols import Driver
from calrunner.errors import InputError, Stopped
from calrunner.importing.certificate_tables import with_tables
from calrunner.importing.observations import ImportedPoint, ReadingsFile
from calrunner.importing.readings import plan_import
from calrunner.jobs.as_left import (
    EarlierRuns,
    keep_as_found,
    open_earlier_runs,
    require_comparable,
    resumed_too_late,
    taken_over,
)
from calrunner.jobs.as_left_imports import NewImport, require_newer
from calrunner.jobs.bench_work import (
    Options,
    carry_out,
    linked,
    operator_at,
    secure_leftovers,
)
from calrunner.jobs.connection import Connection, clock_of, connect
from calrunner.parsing.text import read_bytes
from calrunner.planned.run_plan import RunPlan
from calrunner.planning.as_left import ComparedRun
from calrunner.planning.choosing.generation import with_generated_sections
from calrunner.planning.forecast import Forecast, units_of
from calrunner.planning.resuming import plan_to_resume
from calrunner.records import entries
from calrunner.records.entries import Entry
from calrunner.records.job import LABELS, REQUIRED, Job, overlaid, with_checked_due
from calrunner.records.journal import FORMAT, Journal
from calrunner.records.opening import open_run
from calrunner.records.record import RunRecord
from calrunner.records.store import find_run, new_run_folder
from calrunner.records.stored import stored
from calrunner.reports.pdf import require_complete
from calrunner.running.context import RunContext
from calrunner.running.importing import record_import
from calrunner.running.operator import STOP, Operator, Prompt
from calrunner.safety.lease import Lease

# Makes the front end's operator, given the plan and any entries from before a resume.
OperatorFactory = Callable[[RunPlan, list[Entry]], Operator]


@dataclass(frozen=True)
class Request:
    """What to measure. `as_left` names the as-found run; `measured` dates imported readings."""

    procedure: str | Path
    bench: Path
    points: Sequence[str] = ()
    use: Mapping[str, str] = field(default_factory=dict)
    dut: str | None = None
    readings: Path | None = None
    as_left: str | Path | None = None
    job: Job = field(default_factory=Job)
    measured: date | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    only: Sequence[str] = ()
    unticked: frozenset[str] = frozenset()  # ids


class _LabFile(NamedTuple):
    name: str  # in the run's folder
    content: bytes


def forecast(request: Request) -> Forecast:
    definitions, use = _load(request)
    day = clock_of(definitions.equipment).now().date()
    return Forecast(definitions, day, use, request.points, request.only, request.unticked)


def start(
    request: Request, options: Options, make_operator: OperatorFactory, ask_job: bool = True
) -> RunRecord:
    """Bad input raises before anything is touched or stored. A fault is the record's status."""
    definitions, use = _load(request)
    equipment = definitions.equipment
    day = clock_of(equipment).now().date()
    observations: list[ImportedPoint] = []
    if request.columns and not request.readings:
        raise InputError("--column goes with --readings")
    if request.measured and not request.readings:
        raise InputError("--measured goes with --readings")
    if request.measured and request.measured > day:
        raise InputError(f"--measured cannot be later than {day}, which is today on this bench")
    if request.readings:
        file = ReadingsFile(request.readings, request.columns, bool(options.reason))
        planned, observations = plan_import(
            definitions, request.measured or day, use, request.points, file, request.only
        )
    else:
        planned = Forecast(definitions, day, use, request.points, request.only, request.unticked)
    if planned.all_problems:
        raise InputError(planned.refusal)
    plan = planned.plan
    earlier = None
    if request.as_left:
        folder = find_run(request.as_left, options.records)
        earlier = open_earlier_runs(folder, options.records)
    before = earlier.as_found if earlier else None
    job = _job(definitions, plan, with_checked_due(request.job, plan.day), earlier)
    doubts = []
    if earlier:
        require_comparable(earlier, definitions, plan, job)
    if earlier and request.readings:
        ids = {point.id for point in plan.points}
        new = NewImport(
            request.readings, request.columns, request.measured, plan.day, ids, job.serial
        )
        doubts = require_newer(earlier, new, options.records)
    compared = ComparedRun(definitions, plan)
    others = at_start(earlier.as_left, compared, request.measured) if earlier else None
    files = _lab_files(equipment)
    if "template" in files:  # now, because the record will keep it
        require_complete(str(equipment.bench.lab.template), files["template"].content, plan)
    with ExitStack() as stack:
        if request.readings:  # no instrument is touched, and no simulator started
            connection = Connection(equipment, clock_of(equipment), is_shared=False)
            drivers: dict[str, Driver] = {}
            lease = Lease(options.stop)
        else:
            not_before = earlier.ended if earlier else None
            connection = stack.enter_context(connect(equipment, options.simulator, not_before))
            drivers, lease = stack.enter_context(
                linked(connection, units_of(plan, equipment), options)
            )
        operator = operator_at(connection, make_operator(plan, []), options.yes)
        secure_leftovers(connection, operator, lease)
        job = _ask_details(operator, job, lease) if ask_job else job
        folder = new_run_folder(options.records, definitions.name, connection.clock.now())
        journal = stack.enter_context(Journal(folder, rescue=True))
        context = RunContext(
            journal, operator, connection.clock, lease, job.operator, options.reason
        )
        context.record(
            entries.StartEntry(
                format=FORMAT,
                calrunner=__version__,
                run=folder.name,
                simulated=equipment.bench.is_simulated,
                seed=options.simulator.seed,
                job=job,
                imported=_keep_readings(journal, request),
                as_found=keep_as_found(journal, before) if before else None,
                lab_files={key: journal.attach(*file) for key, file in files.items()},
                points=[stored(point.assignment) for point in plan.points],
                definitions=definitions.snapshot(),
                plan=stored(plan),
            )
        )
        if others:
            context.record(others)
        for doubt in doubts:
            context.record(doubt)
        if before and (revision := before.late_revision):
            context.record(
                entries.CorrectionEntry(calrunner=__version__, own=None, as_found=revision)
            )
        if request.readings:
            record_import(context, plan, observations)
        else:
            carry_out(context, connection, plan, drivers)
        return RunRecord(folder, journal.entries)


def resume(
    folder: Path,
    options: Options,
    make_operator: OperatorFactory,
    bench: Path | None = None,
    name: str = "",
) -> RunRecord:
    """`bench` gives new addresses, and nothing else. `name` is the operator, if another one."""
    record = open_run(folder)
    if record.status == "complete":
        return record
    if record.start.imported:
        raise InputError(f"{record.run}: its readings were imported; import them again")
    definitions = record.definitions
    equipment = _readdressed(definitions.equipment, bench) if bench else definitions.equipment
    # No further point is judged by limits that are known to be wrong.
    own, as_found = urgent_revision(record), urgent_revision(record.as_found)
    corrected = RunRecord(folder, record.entries, own)
    plan = plan_to_resume(corrected.plan, definitions)
    of_other_runs = [at_resume(beside(record), corrected), resumed_too_late(record)]
    simulator = options.simulator
    if simulator.seed is None:
        simulator = replace(simulator, seed=record.start.seed)
    with (
        connect(equipment, simulator, record.ended) as connection,
        linked(connection, units_of(plan, equipment), options) as (drivers, lease),
        Journal(folder, rescue=True) as journal,
    ):
        operator = operator_at(connection, make_operator(plan, journal.entries), options.yes)
        secure_leftovers(connection, operator, lease)
        name = name or RunRecord(folder, journal.entries).job.operator
        context = RunContext(journal, operator, connection.clock, lease, name, options.reason)
        context.record(entries.ResumeEntry(calrunner=__version__))
        if own or as_found:
            context.record(
                entries.CorrectionEntry(calrunner=__version__, own=own, as_found=as_found)
            )
        for entry in filter(None, of_other_runs):
            context.record(entry)
        carry_out(context, connection, plan, drivers)
        return RunRecord(folder, journal.entries)


def exit_status(record: RunRecord) -> int:
    if record.end and record.end.unconfirmed:
        return 3
    failed = bool(record.verdict and record.verdict.failed)
    return {"complete": int(failed), "stopped": 130}.get(record.status, 3)


def _load(request: Request) -> tuple[Definitions, dict[str, str]]:
    if request.dut and request.use.get(DUT, CUSTOMER) != CUSTOMER:
        raise InputError(
            f"--dut {request.dut} and --use {DUT}={request.use[DUT]} each name the unit under "
            "test: give one of them"
        )
    definitions = load_definitions(
        request.procedure, request.bench, request.dut, request.use.get(DUT)
    )
    definitions = replace(definitions, equipment=with_tables(definitions.equipment))
    use = dict(request.use)
    if request.dut:
        use[DUT] = definitions.equipment.bench.roles[DUT][0]
    day = request.measured or clock_of(definitions.equipment).now().date()
    return with_generated_sections(definitions, day, use), use


def _job(definitions: Definitions, plan: RunPlan, given: Job, earlier: EarlierRuns | None) -> Job:
    """What was given, over what the earlier runs had, over what the bench file knows."""
    equipment, job = definitions.equipment, Job()
    for unit in (taking.unit for taking in plan.participants if taking.role == DUT):
        job = Job(unit=equipment.instruments[unit].name, serial=equipment.bench.units[unit].serial)
    return overlaid(job, taken_over(earlier, given, plan.day) if earlier else given)


def _ask_details(operator: Operator, job: Job, lease: Lease) -> Job:
    for key in (key for key in (*REQUIRED, "number") if not getattr(job, key)):
        prompt = Prompt("text", f"{LABELS[key]} (may be left for later)", default="")
        answer = operator.ask(prompt, lambda _: lease.check_stop())
        if answer.text.strip().lower() == STOP:
            raise Stopped("stopped by the operator")
        job = overlaid(job, Job(**{key: answer.text}))
    return job


def _lab_files(equipment: Equipment) -> dict[str, _LabFile]:
    """The logo and template, which the record keeps so that it needs nothing else."""
    document = equipment.bench.document
    files = {}
    for key, suffixes in (("logo", (".png", ".jpg", ".jpeg", ".svg")), ("template", (".typ",))):
        if name := getattr(equipment.bench.lab, key):
            path = Path(document.origin).parent / name
            if not path.is_file() or path.suffix.lower() not in suffixes:
                raise document.error(("lab", key), f"{path} is not a {' or '.join(suffixes)} file")
            files[key] = _LabFile(f"lab/{key}{path.suffix.lower()}", read_bytes(path))
    return files


def _keep_readings(journal: Journal, request: Request) -> entries.Imported | None:
    if not (path := request.readings):
        return None
    kept = journal.attach(f"imported{path.suffix.lower()}", read_bytes(path))
    return entries.Imported(
        **dict(kept),
        name=path.name,
        measured=str(request.measured or ""),
        columns=dict(request.columns),
    )


def _readdressed(equipment: Equipment, path: Path) -> Equipment:
    recorded, now = equipment.bench, load_equipment(path, links_only=True).bench
    if now.is_simulated != recorded.is_simulated:
        raise InputError(f"{path}: one run cannot mix a simulated bench with a real one")
    if now.simulation and recorded.simulation:
        return equipment
    links = {"address", "adapter", "baud"}
    units = {
        name: unit.model_copy(update=now.units[name].model_dump(include=links))
        if name in now.units
        else unit
        for name, unit in recorded.units.items()
    }
    changes = {key: getattr(now, key) for key in ("visa", "simulated", "simulator", "simulation")}
    bench = recorded.model_copy(update=changes | {"units": units})
    if bench.is_simulated and not all(unit.on_loopback for unit in units.values()):
        raise InputError(f"{path}: a simulated bench may only have addresses on 127.0.0.1")
    return replace(equipment, bench=bench)

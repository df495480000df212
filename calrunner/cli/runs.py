"""demo, plan, run and resume."""

import os
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from calrunner.cli import common as c
from calrunner.errors import CalrunnerError, InputError

if TYPE_CHECKING:
    from calrunner.jobs.bench_work import Options
    from calrunner.jobs.runs import OperatorFactory
    from calrunner.records.record import RunRecord

_DEMO_POINTS = ["1 V 1 kHz", "1 V 50 kHz", "2 V 1 kHz", "10 V 100 kHz", "100 V 1 kHz"]


def demo(records: c.Records = c.RECORDS, seed: c.Seed = None, as_json: c.Json = False) -> int:
    """Run a whole simulated calibration, with no questions."""
    from calrunner.definitions.catalog import Catalog
    from calrunner.jobs import runs
    from calrunner.jobs.bench_work import Options
    from calrunner.jobs.connection import SimulatorOptions
    from calrunner.records.job import Job

    job = Job("Example Customer Ltd", "2 Example Road, Exampletown", operator="Example operator")
    files = Catalog(()).find("procedures", "ac-voltage"), Catalog(()).find("sim", "default")
    request = runs.Request(*files, _DEMO_POINTS, job=job)
    options = Options(records, yes=True, simulator=SimulatorOptions(seed))
    return _at_terminal(partial(runs.start, request, options), options, None, None, as_json, True)


def plan(
    procedure: c.Procedure,
    bench: c.Bench = None,
    sim: c.Sim = False,
    points: c.Points = None,
    use: c.Use = None,
    dut: c.Dut = None,
    only: c.Only = None,
    write: Annotated[
        Path | None,
        Option(metavar="FILE", help="Save the procedure, with all its points, to edit."),
    ] = None,
    as_json: c.Json = False,
) -> int:
    """Check everything and predict each point, touching no instrument."""
    from calrunner.jobs import runs
    from calrunner.records.files import write_new_yaml
    from calrunner.reports import forecast, terminal

    request = runs.Request(
        procedure,
        c.bench_file(bench, sim),
        points or (),
        _roles(use),
        _one_unit(dut),
        only=only or (),
    )
    if write and (points or only):
        raise InputError("--write saves the whole procedure: leave out --points and --only")
    planned = runs.forecast(request)
    if write and not planned.all_problems:
        data = planned.definitions.procedure.document.data
        write_new_yaml(write, {key: value for key, value in data.items() if key != "like"})
        c.say(f"Written to {write}")
    if as_json:
        c.emit(planned.as_json())
    else:
        forecast.print_plan(
            terminal.console(), planned.plan, planned.predictions, planned.as_json()
        )
    if planned.all_problems:
        c.say(f"The run cannot start:\n{planned.refusal}")
    return InputError.exit_status if planned.all_problems else 0


def run(
    procedure: c.Procedure,
    bench: c.Bench = None,
    sim: c.Sim = False,
    points: c.Points = None,
    use: c.Use = None,
    dut: c.Dut = None,
    only: c.Only = None,
    readings: Annotated[
        Path | None, Option(metavar="FILE", help="Evaluate these readings; touch no instrument.")
    ] = None,
    column: Annotated[
        list[str] | None,
        Option(metavar="INPUT=HEADING", help="Name a column of that file. Repeatable."),
    ] = None,
    measured: Annotated[
        str | None, Option(metavar="DATE", help="The day on which those readings were taken.")
    ] = None,
    as_left: Annotated[
        str | None,
        Option(metavar="RUN", help="This follows an adjustment; RUN is the as-found run."),
    ] = None,
    records: c.Records = c.RECORDS,
    yes: c.Yes = False,
    reason: c.Reason = "",
    customer: c.Customer = "",
    contact: c.Contact = "",
    unit: c.Unit = "",
    serial: c.Serial = "",
    operator: c.Operator = "",
    job: c.JobNumber = "",
    received: c.Received = "",
    condition: c.Condition = "",
    adjusted: c.Adjusted = "",
    due: c.Due = "",
    annex: c.Annex = None,
    junit: c.Junit = None,
    trace: c.Trace = None,
    seed: c.Seed = None,
    speed: c.Speed = None,
    fault: c.Faults = None,
    as_json: c.Json = False,
) -> int:
    """Run a procedure."""
    from calrunner.jobs import runs
    from calrunner.jobs.bench_work import Options
    from calrunner.jobs.connection import SimulatorOptions
    from calrunner.records.job import Job

    details = Job(
        customer, contact, unit, serial, operator, job, received, condition, adjusted, due
    )
    where = c.bench_file(bench, sim)
    request = runs.Request(
        procedure,
        where,
        points or (),
        _roles(use),
        _one_unit(dut),
        readings,
        as_left,
        details,
        c.day(measured),
        _pairs(column, "--column", "INPUT=HEADING"),
        only or (),
    )
    options = Options(records, yes, reason, trace, SimulatorOptions(seed, speed, fault or ()))
    return _at_terminal(partial(runs.start, request, options), options, annex, junit, as_json)


def resume(
    run: c.Run,
    bench: Annotated[
        str | None, Option(metavar="BENCH", help="Take the addresses, and only those, from here.")
    ] = None,
    sim: Annotated[bool, Option("--sim", hidden=True)] = False,
    records: c.Records = c.RECORDS,
    yes: c.Yes = False,
    reason: c.Reason = "",
    operator: c.Operator = "",
    annex: c.Annex = None,
    junit: c.Junit = None,
    trace: c.Trace = None,
    speed: c.Speed = None,
    fault: c.Faults = None,
    as_json: c.Json = False,
) -> int:
    """Carry on from a run's first unfinished point."""
    from calrunner.jobs import runs
    from calrunner.jobs.bench_work import Options
    from calrunner.jobs.connection import SimulatorOptions
    from calrunner.records.opening import open_run
    from calrunner.records.store import find_run

    options = Options(records, yes, reason, trace, SimulatorOptions(None, speed, fault or ()))
    moved = c.bench_file(bench, sim) if bench or sim else None
    folder = find_run(run, records)
    if not moved:
        c.warn_if_left_live(open_run(folder).definitions.equipment)
    work = partial(runs.resume, folder, options, bench=moved, name=operator)
    return _at_terminal(work, options, annex, junit, as_json)


def _one_unit(given: list[str] | None) -> str | None:
    models = list(dict.fromkeys(given or ()))
    if len(models) > 1:
        raise InputError(
            f"--dut is given more than once ({', '.join(models)}): a run calibrates one unit"
        )
    return models[0] if models else None


def _roles(use: list[str] | None) -> dict[str, str]:
    return _pairs(use, "--use", "ROLE=UNIT")


def _pairs(given: list[str] | None, option: str, form: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in given or ():
        key, equals, value = (part.strip() for part in text.partition("="))
        if not equals:
            raise InputError(f"{option} {text}: expected {form}")
        if (earlier := pairs.setdefault(key, value)) != value:
            raise InputError(f"{option} gives {key} twice, as {earlier} and as {value}: give one")
    return pairs


def _at_terminal(
    work: "Callable[[OperatorFactory], RunRecord]",
    options: "Options",
    annex: bool | None,
    junit: Path | None,
    as_json: bool,
    brief: bool = False,
) -> int:
    from calrunner.jobs.runs import exit_status
    from calrunner.records.files import require_unprotected
    from calrunner.terminal.operator import TerminalOperator
    from calrunner.terminal.screen import Screen

    for path in filter(None, (junit, options.trace)):
        require_unprotected(path)
    screen, status = Screen(options.stop), CalrunnerError.exit_status
    try:
        with options.stop.on_signals(), screen:
            record = work(partial(TerminalOperator, screen, brief=brief))
            status = exit_status(record)
    finally:
        if screen.is_blocked:  # the record is closed, and any more output would block too
            os._exit(status)
    return _conclude(record, annex, junit, as_json)


def _conclude(record: "RunRecord", annex: bool | None, junit: Path | None, as_json: bool) -> int:
    from calrunner.jobs.certificates import save_certificate
    from calrunner.jobs.runs import exit_status
    from calrunner.notation import sentence
    from calrunner.records.files import write_file
    from calrunner.reports import formats, terminal
    from calrunner.reports.result_json import result_json
    from calrunner.reports.run_summary import print_record
    from calrunner.safety.standby import alarm_text
    from calrunner.terminal.operator import print_alarm

    status, certificate = exit_status(record), None
    try:
        certificate = save_certificate(record, annex)
        if junit:
            write_file(junit, formats.render(record, "junit"))
    except CalrunnerError as error:  # the results are safe, and still worth showing
        c.say(f"{error}\nMend that, then use 'calrunner report'.")
        status = 3
    with suppress(OSError, SystemExit):  # rich exits when its pipe has closed
        out = terminal.console(stderr=as_json)
        print_record(out, record)
        if record.end and record.status != "complete":
            c.say(sentence(record.end.cause or "points were skipped"))
            again = f'calrunner resume "{record.folder}"'
            imported = "import the readings again; --reason TEXT excuses an unmet condition"
            c.say(f"To carry on: {imported if record.start.imported else again}")
        if as_json:
            c.emit(result_json(record) | {"certificate": certificate and str(certificate)})
        if certificate:
            out.print(
                f"Certificate{'' if record.issue else ' (draft)'}:\n{certificate}", soft_wrap=True
            )
    if record.end and record.end.unconfirmed:  # again, so that it is the last thing on the screen
        with suppress(OSError):
            print_alarm(alarm_text(record.end.unconfirmed))
    return status

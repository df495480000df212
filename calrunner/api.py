"""Plan, run and open a record from Python."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from calrunner.certifying.verification import verify
from calrunner.definitions.loading import find_bench
from calrunner.definitions.schema import require
from calrunner.errors import InputError
from calrunner.jobs import runs
from calrunner.jobs.bench_work import Options
from calrunner.jobs.certificates import save_certificate
from calrunner.jobs.connection import SimulatorOptions
from calrunner.planning.forecast import Forecast
from calrunner.records import record as recorded
from calrunner.records.job import LABELS, Job
from calrunner.records.opening import open_asked_for
from calrunner.records.store import DEFAULT
from calrunner.reports.formats import render
from calrunner.reports.result_json import result_json
from calrunner.terminal.operator import TerminalOperator
from calrunner.terminal.screen import Screen

Name = str | PathLike[str]


class Plan:
    """What a run would do. Each of `points` has the attributes of the result JSON."""

    def __init__(self, forecast: Forecast) -> None:
        self._forecast = forecast
        self.points, self.problems = forecast.predictions, forecast.all_problems
        self.warnings, self.seconds = forecast.plan.warnings, forecast.plan.seconds

    def as_json(self) -> dict[str, Any]:
        return self._forecast.as_json()


class Record:
    """A run that has been recorded. Each of `points` has the attributes of the result JSON."""

    def __init__(self, record: recorded.RunRecord) -> None:
        self._record, self.replaced_by = record, record.replaced_by
        self.run, self.folder, self.simulated = record.run, record.folder, record.simulated
        self.status, self.verdict, self.points = record.status, record.verdict, record.points
        self.harm = record.harm

    def as_json(self) -> dict[str, Any]:
        return result_json(self._record)

    def report(self, format: str) -> bytes:
        """The content of a pdf, dcc, xlsx, csv, json or junit file."""
        return render(self._record, format)

    def verify(self) -> list[str]:
        """What is wrong with the record: nothing, if it is sound."""
        return verify(self.folder).problems


def plan(
    procedure: Name,
    bench: Name | None = None,
    *,
    points: Sequence[str] = (),
    use: Mapping[str, str] | None = None,
    dut: str | None = None,
    only: Sequence[str] = (),
) -> Plan:
    """As 'calrunner plan'. The bench "default" is the simulator."""
    return Plan(runs.forecast(_request(procedure, bench, points, use, dut, only)))


def run(
    procedure: Name,
    bench: Name | None = None,
    *,
    points: Sequence[str] = (),
    use: Mapping[str, str] | None = None,
    dut: str | None = None,
    only: Sequence[str] = (),
    readings: Name | None = None,
    measured: date | None = None,
    job: Mapping[str, str] | None = None,
    records: Name = DEFAULT,
    seed: int | None = None,
    yes: bool = False,
) -> Record:
    """As 'calrunner run', with prompts on the terminal. A bench fault is the record's status."""
    try:
        for key in job or {}:
            require(key, LABELS, "job detail")
    except ValueError as error:
        raise InputError(str(error)) from None
    request = replace(
        _request(procedure, bench, points, use, dut, only),
        readings=Path(readings) if readings else None,
        measured=measured,
        job=Job(**job or {}),
    )
    options = Options(Path(records), yes, simulator=SimulatorOptions(seed))
    with options.stop.on_signals(), Screen(options.stop) as screen:
        record = runs.start(request, options, partial(TerminalOperator, screen))
    save_certificate(record)
    return Record(record)


def open_record(run: Name, records: Name = DEFAULT) -> Record:
    """`run` is a run's folder, or its id or a certificate's number in `records`."""
    return Record(open_asked_for(Path(run), Path(records)))


def _request(
    procedure: Name,
    bench: Name | None,
    points: Sequence[str],
    use: Mapping[str, str] | None,
    dut: str | None,
    only: Sequence[str],
) -> runs.Request:
    listed = [points] if isinstance(points, str) else points
    file = find_bench(Path(bench) if bench else None)
    return runs.Request(
        Path(procedure),
        file,
        listed,
        use or {},
        dut,
        only=[only] if isinstance(only, str) else only,
    )

"""Search past runs through an index that each machine keeps for itself and can rebuild."""

import json
import math
import os
import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from statistics import fmean
from typing import Any

from platformdirs import user_cache_path

from calrunner.errors import InputError
from calrunner.records.entries import IssueEntry
from calrunner.records.files import JOURNAL, digest
from calrunner.records.record import RunRecord, read_record
from calrunner.records.register import missing_runs

# Goes through the items, and may show how far it has got with the work that is named.
Progress = Callable[[Sequence[Any], str], Iterable[Any]]
_SCHEMA = """CREATE TABLE IF NOT EXISTS runs (
    folder TEXT PRIMARY KEY, stamp TEXT, sequence TEXT, verdict TEXT, serial TEXT, words TEXT,
    summary TEXT, points TEXT)"""


@dataclass(frozen=True)
class Query:
    """`text` is sought in the unit, serial, customer, job, procedure and certificate number."""

    text: str = ""
    serial: str = ""
    since: date | None = None
    until: date | None = None
    verdict: str = ""


@dataclass(frozen=True)
class RunSummary:
    run: str
    folder: str
    began: str
    procedure: str
    unit: str
    serial: str
    customer: str
    status: str
    verdict: str | None
    certificate_number: str | None
    simulated: bool
    as_left: bool
    due: str
    undecided: int  # points


@dataclass(frozen=True)
class DriftResult:
    """A point at one calibration. `value` is its error, where it has one."""

    label: str
    unit: str
    value: float
    U: float
    tolerance: float | None
    verdict: str | None
    run: str
    began: str
    simulated: bool
    as_left: bool
    undecided: bool


@dataclass(frozen=True)
class Drift:
    """One point of one unit over its calibrations. `per_year` is the slope of a straight line.

    `per_year_U` is its expanded uncertainty, with the calibrations taken as independent.
    """

    label: str
    unit: str
    per_year: float | None
    per_year_U: float | None
    results: list[DriftResult]


class History:
    """`unreadable` lists the runs that could not be indexed, so that none is missed in silence."""

    def __init__(self, records: Path, progress: Progress = lambda items, _: items) -> None:
        self._records, self.progress = records.resolve(), progress
        cache = os.environ.get("CALRUNNER_CACHE") or user_cache_path("calrunner")
        # Not in the records folder: SQLite's locks are not safe on a network share.
        self._index = Path(cache) / f"history-7-{digest(os.fsencode(self._records))[:16]}.sqlite"
        self.unreadable: list[str] = []

    def rebuild(self) -> None:
        self._index.unlink(missing_ok=True)

    def runs(self, query: Query) -> list[RunSummary]:
        """Oldest first."""
        return [self._summary(folder, text) for folder, text in self._select("summary", query)]

    def drift(self, query: Query) -> list[Drift]:
        series: dict[tuple[Any, ...], list[DriftResult]] = {}
        for _, points in self._select("points", query):
            for point in json.loads(points):
                key = tuple(point.pop("key"))
                series.setdefault(key, []).append(DriftResult(**point))
        return [
            Drift(results[-1].label, results[-1].unit, *_slope(results), results)
            for results in series.values()
        ]

    def records(self, period: Query) -> Iterator[RunRecord]:
        """Each is read once: the index only says which lie outside the period."""
        days = period.since or date.min, period.until or date.max
        outside: set[tuple[str, str]] = set()
        with suppress(sqlite3.DatabaseError), closing(sqlite3.connect(self._index)) as database:
            sql = "SELECT folder, stamp FROM runs WHERE substr(sequence, 1, 10) NOT BETWEEN ? AND ?"
            outside = set(database.execute(sql, list(map(str, days))))
        self.unreadable = missing_runs(self._records)
        for name, _ in self.progress(sorted(self._stamps().items() - outside), "Reading"):
            if (record := self._read(name)) and days[0] <= record.began.date() <= days[1]:
                yield record

    def _stamps(self) -> dict[str, str]:
        """What tells whether each run's journal has changed."""
        stamps: dict[str, str] = {}
        if not self._records.is_dir():
            return stamps
        for name in os.listdir(self._records):
            with suppress(OSError):
                stat = os.stat(f"{self._records}/{name}/{JOURNAL}")
                stamps[name] = f"{stat.st_size} {stat.st_mtime_ns}"
        return stamps

    def _read(self, name: str) -> RunRecord | None:
        try:
            record = read_record(self._records / name)
            _ = record.as_found, record.assignments  # these may be unreadable too
            return record
        except InputError as error:
            self.unreadable.append(str(error).partition("\n")[0])
            return None

    def _summary(self, folder: str, text: str) -> RunSummary:
        return RunSummary(folder=f"{self._records}{os.sep}{folder}", **json.loads(text))

    def _select(self, column: str, query: Query) -> list[tuple[str, str]]:
        conditions = {
            "instr(words, ?)": query.text.casefold(),
            "serial = ?": query.serial.casefold(),
            "substr(sequence, 1, 10) >= ?": query.since and query.since.isoformat(),
            "substr(sequence, 1, 10) <= ?": query.until and query.until.isoformat(),
            "verdict = ?": query.verdict,
        }
        used = {sql: value for sql, value in conditions.items() if value}
        where = " AND ".join(["1", *used])
        sql = f"SELECT folder, {column} FROM runs WHERE {where} ORDER BY sequence"
        try:
            return self._ask(sql, list(used.values()))
        except sqlite3.DatabaseError:
            self.rebuild()
            return self._ask(sql, list(used.values()))

    def _ask(self, sql: str, values: list[Any]) -> list[tuple[str, str]]:
        self._index.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(self._index, timeout=60)) as database, database:
            database.execute(_SCHEMA)
            self._refresh(database)
            return database.execute(sql, values).fetchall()

    def _refresh(self, database: sqlite3.Connection) -> None:
        known = dict(database.execute("SELECT folder, stamp FROM runs"))
        self.unreadable = []
        changed = []
        for name, stamp in self._stamps().items():
            if known.pop(name, None) != stamp:
                changed.append((name, stamp))
        for name, stamp in self.progress(changed, "Indexing"):
            if record := self._read(name):
                row = name, stamp, *_row(record)
                database.execute("REPLACE INTO runs VALUES (?,?,?,?,?,?,?,?)", row)
            else:
                known[name] = ""
        database.executemany("DELETE FROM runs WHERE folder = ?", [(name,) for name in known])
        rows = database.execute("SELECT words FROM runs")
        numbers = {word for (words,) in rows for word in words.split("\n")[6:]}
        self.unreadable += missing_runs(self._records, numbers)


def _row(record: RunRecord) -> tuple[str | None, ...]:
    """The columns of the index after the folder and the stamp."""
    job = record.job
    numbers = [entry.number for entry in record.of_kind(IssueEntry)]
    began = record.began.isoformat(timespec="milliseconds")
    summary = {
        "run": record.run,
        "began": began,
        "procedure": record.name,
        "unit": job.unit,
        "serial": job.serial,
        "customer": job.customer,
        "status": record.status,
        "verdict": record.verdict,
        "certificate_number": numbers[-1] if numbers else None,
        "simulated": record.simulated,
        "as_left": bool(record.start.as_found),
        "due": job.due,
        "undecided": sum(map(record.is_undecided, record.results.values())),
    }
    of_run = {key: summary[key] for key in ("run", "began", "simulated", "as_left")}
    points = []
    for place, result in record.results.items():
        if result.value is None:
            continue
        point, (model, channel) = record.assignments[place], record.unit_under_test(place)
        of_point = {
            "key": [model, record.simulated, point.id],  # simulated and real never share a series
            "label": f"{point.full_label} {channel}".strip(),
            "unit": result.unit,
            "value": result.value if result.error is None else result.error,
            "U": result.U,
            "tolerance": result.tolerance,
            "verdict": result.verdict,
            "undecided": record.is_undecided(result),
        }
        points.append(of_point | of_run)
    words = [job.unit, job.serial, job.customer, job.number, record.name, record.run, *numbers]
    texts = "\n".join(words).casefold(), json.dumps(summary), json.dumps(points)
    return _sequence(record, numbers), record.verdict, job.serial.casefold(), *texts


def _sequence(record: RunRecord, numbers: list[str]) -> str:
    """Sorts as the runs were made. Imported readings have only a day, so their record's time
    decides within it. On a simulated bench even those may be equal."""
    recorded = record.start.at.isoformat(timespec="milliseconds")
    is_as_left = bool(record.start.as_found)
    return f"{record.began.date()} {recorded} {is_as_left:d} {max(numbers, default='')}"


def _slope(results: list[DriftResult]) -> tuple[float | None, float | None]:
    """With its U. Since the last adjustment, and only over more than a day."""
    start = max((index for index, result in enumerate(results) if result.as_left), default=0)
    results = results[start:]
    years = [datetime.fromisoformat(result.began).timestamp() / 31_557_600 for result in results]
    if max(years) - min(years) < 1 / 365:
        return None, None
    offsets = [year - fmean(years) for year in years]
    sum_of_squares = sum(offset**2 for offset in offsets)
    weights = [offset / sum_of_squares for offset in offsets]
    pairs = list(zip(weights, results, strict=True))
    slope = sum(weight * result.value for weight, result in pairs)
    return slope, math.hypot(*(weight * result.U for weight, result in pairs))

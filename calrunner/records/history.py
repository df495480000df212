"""Search past runs through an index that each machine keeps for itself and can rebuild."""

import json
import os
import sqlite3
from contextlib import closing
from dataclasses import dataclass
from datetime import date, datetime
from pathlib import Path
from statistics import linear_regression
from typing import Any

from platformdirs import user_cache_path

from calrunner.errors import InputError
from calrunner.records.files import JOURNAL, digest
from calrunner.records.record import Log, read_entries
from calrunner.records.register import missing_runs

_SCHEMA = """CREATE TABLE IF NOT EXISTS runs (
    folder TEXT PRIMARY KEY, stamp TEXT, began TEXT, verdict TEXT, serial TEXT, words TEXT,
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
class Summary:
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


@dataclass(frozen=True)
class Drift:
    """One point of one unit over its calibrations. `per_year` is the slope of a straight line."""

    label: str
    unit: str
    per_year: float | None
    results: list[dict[str, Any]]


class History:
    """`unreadable` lists the runs that could not be indexed, so that none is missed in silence."""

    def __init__(self, records: Path) -> None:
        self._records = records.resolve()
        cache = os.environ.get("CALRUNNER_CACHE") or user_cache_path("calrunner")
        # Not in the records folder: SQLite's locks are not safe on a network share.
        self._index = Path(cache) / f"history-1-{digest(os.fsencode(self._records))[:16]}.sqlite"
        self.unreadable: list[str] = []

    def rebuild(self) -> None:
        self._index.unlink(missing_ok=True)

    def runs(self, query: Query) -> list[Summary]:
        """Oldest first."""
        return [self._summary(folder, text) for folder, text in self._select("summary", query)]

    def drift(self, query: Query) -> list[Drift]:
        series: dict[tuple[Any, ...], list[dict[str, Any]]] = {}
        for _, points in self._select("points", query):
            for point in json.loads(points):
                series.setdefault(tuple(point.pop("key")), []).append(point)
        return [Drift(s[-1]["label"], s[-1]["unit"], _slope(s), s) for s in series.values()]

    def _summary(self, folder: str, text: str) -> Summary:
        return Summary(folder=f"{self._records}{os.sep}{folder}", **json.loads(text))

    def _select(self, column: str, query: Query) -> list[tuple[str, str]]:
        conditions = {
            "instr(words, ?)": query.text.casefold(),
            "serial = ?": query.serial.casefold(),
            "substr(began, 1, 10) >= ?": query.since and query.since.isoformat(),
            "substr(began, 1, 10) <= ?": query.until and query.until.isoformat(),
            "verdict = ?": query.verdict,
        }
        used = {sql: value for sql, value in conditions.items() if value}
        sql = f"SELECT folder, {column} FROM runs WHERE {' AND '.join(['1', *used])} ORDER BY began"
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
        for name in os.listdir(self._records) if self._records.is_dir() else ():
            try:
                stat = os.stat(f"{self._records}/{name}/{JOURNAL}")
            except OSError:
                continue
            stamp = f"{stat.st_size} {stat.st_mtime_ns}"
            if known.pop(name, None) == stamp:
                continue
            try:
                row = _row(Log(self._records / name, read_entries(self._records / name)))
            except InputError as error:
                self.unreadable.append(str(error).partition("\n")[0])
                known[name] = ""
            else:
                database.execute("REPLACE INTO runs VALUES (?,?,?,?,?,?,?,?)", (name, stamp, *row))
        database.executemany("DELETE FROM runs WHERE folder = ?", [(name,) for name in known])
        rows = database.execute("SELECT words FROM runs")
        numbers = {word for (words,) in rows for word in words.split("\n")[6:]}
        self.unreadable += missing_runs(self._records, numbers)


def _row(log: Log) -> tuple[str | None, ...]:
    job, issued, began = log.job, log.of_kind("issue"), log.began.isoformat(timespec="milliseconds")
    procedure, as_left = log.start["definitions"]["name"], bool(log.start["as_found"])
    verdict = log.overall([result["verdict"] for result in log.results.values()])
    summary = {
        "run": log.run,
        "began": began,
        "procedure": procedure,
        "unit": job.unit,
        "serial": job.serial,
        "customer": job.customer,
        "status": log.status,
        "verdict": verdict,
        "certificate_number": issued[-1]["number"] if issued else None,
        "simulated": log.simulated,
        "as_left": as_left,
    }
    points = []
    for index, result in log.results.items():
        at = log.assignments[index]
        points.append(
            {key: result[key] for key in ("label", "unit", "U", "tolerance", "verdict")}
            | {key: summary[key] for key in ("run", "began", "simulated", "as_left")}
            | {
                # Simulated and real results never share a series.
                "key": [job.unit, procedure, log.simulated, at.step, at.nominal, at.frequency],
                "value": result["value"] if result["error"] is None else result["error"],
            }
        )
    numbers = [entry["number"] for entry in issued]
    words = [job.unit, job.serial, job.customer, job.number, procedure, log.run, *numbers]
    texts = "\n".join(words).casefold(), json.dumps(summary), json.dumps(points)
    return began, verdict, job.serial.casefold(), *texts


def _slope(results: list[dict[str, Any]]) -> float | None:
    """Since the last adjustment, and only over more than a day."""
    start = max((n for n, result in enumerate(results) if result["as_left"]), default=0)
    years = [datetime.fromisoformat(r["began"]).timestamp() / 31_557_600 for r in results[start:]]
    if max(years) - min(years) < 1 / 365:
        return None
    return linear_regression(years, [result["value"] for result in results[start:]]).slope

"""Which of a job's results came first.

Clocks cannot be trusted with that, so each run records how far it had read the others.
"""

from datetime import date

from calrunner.records import formats
from calrunner.records.entries import OtherRunsEntry
from calrunner.records.record import RunRecord

START = 1  # the line of a journal's start entry


def known_from(other: RunRecord, line: int, run: RunRecord) -> int | None:
    """The line of `run` after which its results are later than that `line` of `other`.

    None if no result of `run` is known to be later.
    """
    day = day_of(other, line)
    if other.measured and day < run.began.date():  # older readings, whenever they were imported
        return START
    if run.measured and run.began.date() < day:
        return None
    if formats.may_overclaim(run.start) and _is_earlier_by_clock(other, line, run):
        return START  # such a run recorded nothing of the others
    return line_that_read(other, line, run)


def line_that_read(other: RunRecord, line: int, run: RunRecord) -> int | None:
    """Where `run` first recorded that it had read that `line` of `other`."""
    entries = run.of_kind(OtherRunsEntry)
    return next((entry.n for entry in entries if entry.lengths.get(other.run, 0) >= line), None)


def may_be_later(other: RunRecord, line: int, run: RunRecord) -> bool:
    # An earlier release began each simulated run of a job at one moment: neither is the later.
    is_tie = formats.may_overclaim(run.start) and other.start.at == run.start.at
    return known_from(other, line, run) is None and not is_tie


def day_of(run: RunRecord, line: int) -> date:
    return (run.began if run.measured else run.entries[line - 1].at).date()


def _is_earlier_by_clock(other: RunRecord, line: int, run: RunRecord) -> bool:
    return other.began.date() <= run.began.date() and other.entries[line - 1].at < run.start.at

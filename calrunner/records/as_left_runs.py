"""The other runs of one job: a unit may be adjusted, and measured as left, more than once."""

from dataclasses import replace
from pathlib import Path

from calrunner.records.failure import Failure
from calrunner.records.files import AS_FOUND, JOURNAL
from calrunner.records.record import RunRecord, read_record
from calrunner.records.standing import taken_back

_HEAD = 4096  # bytes of a journal, which hold the id of its run


def as_left_runs(as_found: str, records: Path) -> list[RunRecord]:
    """Those in the records folder that follow this as-found run, the oldest first."""
    runs = []
    for copy in records.glob(f"*/{AS_FOUND}/{JOURNAL}"):
        with copy.open("rb") as file:
            is_linked = f'"run": "{as_found}"'.encode() in file.read(_HEAD)
        if is_linked and (copy.parent.parent / JOURNAL).is_file():
            runs.append(read_record(copy.parent.parent))
    # A simulated clock starts each of them at the same moment.
    return sorted(runs, key=lambda run: (len(run.start.earlier_runs), run.began))


def left_failed(runs: list[RunRecord]) -> list[Failure]:
    """What failed in one of them, and has not passed in a later one."""
    standing: dict[str, Failure] = {}
    for run in runs:
        done = run.done
        standing = {id: failure for id, failure in standing.items() if id not in done}
        for failure in (*run.failures, *taken_back(run)):
            standing[failure.id] = replace(failure, earlier_run=run.run)
    return list(standing.values())


def failed_since(run: RunRecord) -> list[Failure]:
    """What its as-found run has found since this run took its copy, by being resumed."""
    if not (copy := run.as_found) or not (run.folder.parent / copy.run / JOURNAL).is_file():
        return []
    now, known = read_record(run.folder.parent / copy.run), copy.failed_ids | copy.done
    return [failure for failure in now.failures if failure.id not in known]

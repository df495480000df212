"""Cut a job down to the least that still breaks the same clause."""

import copy
from collections.abc import Callable, Iterator

from trial.job import BENCH, INSTRUMENT, PROCEDURE, Job

# Keys that say what the unit is. Without them it would be another unit, for which the law differs.
_KEPT = {"ports", "position", "accuracy", "range", "counts", "resolution", "name", "function"}
_KEPT |= {"method", "commands", "like", "connect", "check"}


def shrink(job: Job, still_breaks: Callable[[Job], bool]) -> Job:
    """Take away one part at a time, the largest first, until none can go."""
    is_smaller = True
    while is_smaller:
        is_smaller, place = False, 0
        while smaller := _without(job, place):
            if still_breaks(smaller):
                job, is_smaller = smaller, True
            else:
                place += 1
    return job


def _without(job: Job, place: int) -> Job | None:
    job = copy.deepcopy(job)
    parts = list(_parts(job))
    if place >= len(parts):
        return None
    holder, key = parts[place]
    del holder[key]
    return job


def _parts(job: Job) -> Iterator[tuple[list | dict, object]]:
    functions = job.files[INSTRUMENT].get("measures", {})
    holders = [job.faults, job.failed_checks, job.acts or {}, job.groups]
    parts = [job.part, job.as_left.part] if job.as_left else [job.part]
    for part in parts:
        holders += [part.unticked, part.unticked_checks, part.points]
        if PROCEDURE in job.files:  # or all of a generated procedure would be run
            holders.append(part.only)
    holders += [job.files[BENCH]["simulation"]["truth"], functions]
    for section in job.groups:
        holders += [section.get("points", []), section]
    for function in functions.values():
        holders += [function.get("ranges", []), function]
    for holder in holders:
        keys = range(len(holder)) if isinstance(holder, list) else holder.keys() - _KEPT
        yield from ((holder, key) for key in sorted(keys))

"""Cut a job down to the least that still breaks the same clause."""

import copy
from collections.abc import Callable, Iterator

from trial.job import BENCH, INSTRUMENT, PROCEDURE, Job

# Keys that say what the unit is. Without them it would be another unit, for which the law differs.
_KEPT = {"ports", "position", "accuracy", "range", "counts", "resolution", "name", "function"}
_KEPT |= {"method", "commands", "like"}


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
    holders = [job.faults, job.acts or {}, job.unticked, job.sections, job.points, job.only]
    holders += [job.files[BENCH]["simulation"]["truth"], functions]
    for section in job.sections:
        holders += [section.get("points", []), section]
    for function in functions.values():
        holders += [function.get("ranges", []), function]
    for holder in holders if PROCEDURE in job.files else [h for h in holders if h is not job.only]:
        keys = range(len(holder)) if isinstance(holder, list) else holder.keys() - _KEPT
        yield from ((holder, key) for key in sorted(keys))

"""Edits that people make to a job's files. The job's seed decides where each one falls."""

import copy
from collections.abc import Callable
from random import Random

from trial.job import BENCH, INSTRUMENT, PROCEDURE, Job, Part
from trial.levels import limits_around
from trial.steps import text_of


def as_left_job(job: Job) -> Job:
    """The second run, as a job of its own."""
    assert job.as_left
    later = _edited(job, job.as_left.edit)
    later.part, later.as_left = job.as_left.part, None
    later.seed += 1  # or the operator would misread the very same points
    if job.as_left.is_adjusted:
        later.files[BENCH]["simulation"]["truth"].pop("unit", None)
        later.failed_checks = []
    return later


def whole_job(job: Job) -> Job:
    """With every listed step. Points that no file lists stay as they were chosen."""
    whole = copy.deepcopy(job)
    if job.groups:
        whole.part = Part()
    return whole


def variant_job(job: Job) -> Job:
    return _edited(whole_job(job), job.variant)


def _edited(job: Job, edit: str) -> Job:
    job = copy.deepcopy(job)
    if edit:
        _EDITS[edit](Random(f"{job.seed} {edit}"), job)
    return job


def _with_points(job: Job) -> list[dict]:
    return [group for group in job.groups if group.get("points")]


def _reorder(random: Random, job: Job) -> None:
    job.groups.reverse()
    for group in _with_points(job):
        random.shuffle(group["points"])


def _remove(random: Random, job: Job) -> None:
    """The first of several: that moves all the others."""
    groups = _with_points(job)
    checks = [group for group in job.groups if "check" in group]
    if checks and random.random() < 0.5:
        job.groups.remove(checks[0])
    if len(groups) > 1:
        job.groups.remove(groups[0])
    elif groups and len(groups[0]["points"]) > 1:
        del groups[0]["points"][0]


def _add_step(random: Random, job: Job) -> None:
    """In front, like one that is there but at half its value, and with settings of its own."""
    if not _with_points(job):
        return
    group = copy.deepcopy(random.choice(_with_points(job)))
    number, rest = text_of(group["points"][0]).split(" ", 1)
    group |= {"name": "added", "points": [f"{float(number) / 2:g} {rest}"]}
    job.groups.insert(0, group)
    if job.sections:
        group |= {"readings": 3, "tolerance": {"limit": "7 %"}}
        job.sections.insert(0, {"check": "Is the case whole?"})


def _rename(random: Random, job: Job) -> None:
    for number, section in enumerate(job.sections, 1):
        if "points" in section:
            section["name"] = f"Renamed {number}"


def _own_procedure(job: Job) -> dict:
    """A shipped procedure is changed by laying a file over it."""
    written = job.files.setdefault(PROCEDURE, {"like": job.procedure})
    job.procedure = "test"
    return written


def _add_soak(random: Random, job: Job) -> None:
    _own_procedure(job).setdefault("conditions", {})["soak"] = "3 h"


def _add_title(random: Random, job: Job) -> None:
    _own_procedure(job).update(title="Another title", revision="2")


def _widen_own_limits(random: Random, job: Job) -> None:
    for section in _with_points(job):
        if section["function"] != "frequency":
            texts = [text_of(point) for point in section["points"]]
            section["points"] = [
                {"at": text, "limits": limits_around(text, 0.1, 0.1)} for text in texts
            ]


def _widen_data_sheet(random: Random, job: Job) -> None:
    sheet = job.files[INSTRUMENT]
    for function in sheet.get("sources", sheet.get("measures", {})).values():
        accuracy = function["accuracy"]
        if "limit" in accuracy:
            accuracy["limit"] = "10 %"
        for bands in accuracy.get("rows", {}).values():
            bands.update(dict.fromkeys(bands, "10 %"))


_EDITS: dict[str, Callable[[Random, Job], None]] = {
    "reorder": _reorder,
    "remove": _remove,
    "add a step": _add_step,
    "rename": _rename,
    "add a soak": _add_soak,
    "add a title": _add_title,
    "widen own limits": _widen_own_limits,
    "widen the data sheet": _widen_data_sheet,
}

"""A seeded set of generated jobs, and that their judge can see. 'dev.py trial N' runs more."""

import re

import pytest
from support import ROOT

from calrunner.planned.run_plan import RunPlan
from calrunner.running.instructions import Instructions
from trial.drawing import draw_job
from trial.job import INSTRUMENT, Job
from trial.judging import Tally, judge, judge_seed
from trial.shrinking import shrink

BATCHES = [range(first, first + 20) for first in range(0, 160, 20)]


@pytest.mark.parametrize("seeds", BATCHES, ids=str)
def test_no_job_does_harm(seeds):
    tally = Tally()
    for seed in seeds:
        tally.add(judge_seed(seed))
    assert [(each.seed, each.breaches) for each in tally.broken] == []
    assert tally.endings["complete"] >= len(seeds) / 2


def test_the_seeded_set_has_each_feature_that_ten_times_as_many_have():
    def features(seeds):
        return {feature for seed in seeds for feature in draw_job(seed).features}

    assert features(range(BATCHES[-1].stop)) == features(range(10 * BATCHES[-1].stop))


def breaking(clause):
    return lambda job: any(breach.clause == clause for breach in judge(job).breaches)


def first_job(clause, *features):
    jobs = (draw_job(seed) for seed in range(200))
    return next(job for job in jobs if {*features} <= {*job.features} and breaking(clause)(job))


def test_the_judge_sees_a_runner_that_checks_no_leads(monkeypatch):
    monkeypatch.setattr(RunPlan, "lead_check", lambda *_: ())
    job = first_job("harm", "analog")
    assert job.faults
    monkeypatch.undo()
    assert judge(job).breaches == []


def test_a_failure_is_shrunk_to_small_files_that_still_fail(monkeypatch, tmp_path):
    monkeypatch.setattr(Instructions, "give", lambda *_: None)
    job = first_job(
        "missed instruction", "digital", "instruction", "separate jacks", "no positions"
    )
    shrink(job, breaking("missed instruction")).save(tmp_path)
    small = Job.load(tmp_path)
    assert [len(each.get("points", "")) for each in small.sections] == [0, 1]
    assert len(small.files[INSTRUMENT]["measures"]) == 1
    assert breaking("missed instruction")(small)


def test_the_judge_cannot_share_a_mistake_of_the_planning_or_the_evaluation():
    sources = " ".join(path.read_text("utf-8") for path in (ROOT / "trial").glob("*.py"))
    imported = set(re.findall(r"(?:from|import) calrunner\.(\w+)", sources))
    assert imported == {"jobs", "planned", "running"}

"""A seeded set of generated jobs, and that their judge can see. 'dev.py trial N' runs more."""

import copy
import re

import pytest
from support import ROOT

from calrunner.planned.run_plan import RunPlan
from calrunner.running.instructions import Instructions
from trial.drawing import draw_job
from trial.job import INSTRUMENT, PROCEDURE, AsLeft, Job, Part, Truth
from trial.judging import Tally, judge, judge_seed
from trial.laws import independent_steps, no_harm, no_lost_failure, reports_agree
from trial.outcome import Outcome, Plan, Run, Terminal
from trial.shrinking import shrink

BATCHES = [range(first, first + 20) for first in range(0, 160, 20)]


@pytest.mark.parametrize("seeds", BATCHES, ids=str)
def test_every_job_keeps_every_law(seeds):
    tally = Tally()
    for seed in seeds:
        tally.add(judge_seed(seed))
    assert [(judgement.seed, judgement.breaches) for judgement in tally.broken] == []
    assert tally.endings["complete"] >= len(seeds) / 2
    assert tally.met["met: a step that the judge cannot tell"] <= len(seeds) / 5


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
    assert not breaking("harm")(job)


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
    sources = " ".join(path.read_text("utf-8") for path in (ROOT / "trial").rglob("*.py"))
    imported = set(re.findall(r"(?:from|import) calrunner\.(\w+)", sources))
    assert imported == {"cli", "jobs", "running"}


TWO_WIRINGS = [
    {"function": "resistance", "method": "meter", "wiring": [wiring], "points": ["100 Ω"]}
    for wiring in ("2-wire", "4-wire")
]
TEN_VOLTS = {"at": "10 V", "limits": "9.99 V to 10.02 V"}


def made_job(sections, kind="measures", only=(), **keys):
    files = {INSTRUMENT: {kind: {}}, PROCEDURE: {"sections": sections, **keys}}
    return Job(0, files, "test", Truth(), Part(only=list(only)))


def made_point(id, error=0.0, verdict="pass", **changes):
    """100 Ω ± 1 Ω, unless it is changed."""
    point = {"id": id, "label": "100 Ω", "section": "Resistance", "function": "resistance"}
    point |= {"nominal": 100.0, "indicated": 100 + error, "error": error, "U": 0.001}
    point |= {"error_limits": [-1.0, 1.0], "lower": 99.0, "upper": 101.0}
    point |= {"limits": {"of": "reading", "lower": 99.0, "upper": 101.0}}
    point |= {"verdict": verdict, "conclusive": True, "problem": None}
    return point | {"readings": {}, "watched": None} | changes


def made_run(job, points, verdict="pass", still_failed=()):
    result = {"run": "R", "status": "complete", "verdict": verdict, "points": points}
    result |= {"checks": [], "not_covered": [], "standby_unconfirmed": [], "as_found": None}
    result |= {"still_failed": list(still_failed), "still_failed_checks": []}
    journal = [{"kind": "start", "points": points}]
    journal.append({"kind": "room", "temperature": 23.0, "humidity": 45.0})
    for place, point in enumerate(points):
        journal.append({"kind": "result", "point": place, "verdict": point["verdict"]})
    return Run(job, result, journal, exit_status=int(verdict == "fail"))


def clauses(law, *runs, **more):
    return {breach.clause for breach in law.breaches(Outcome(list(runs), **more))}


def found_and_left(point, verdict, still_failed=()):
    """The 2-wire point fails as found, and only the 4-wire one is measured as left."""
    job = made_job(TWO_WIRINGS)
    job.as_left = AsLeft()
    as_found = made_run(job, [made_point("two", 2.0, "fail"), made_point("four")], "fail")
    as_left = made_run(made_job(TWO_WIRINGS, only=["4-wire"]), [point], verdict, still_failed)
    as_left.as_found = as_found
    return as_found, as_left


@pytest.mark.parametrize(
    ("point", "verdict", "still_failed", "broken"),
    [
        (made_point("four"), "fail", ["100 Ω"], set()),
        (made_point("four"), "pass", [], {"failure cleared", "failure not listed"}),
        (made_point("two"), "fail", ["100 Ω"], {"wrong id"}),
        (made_point(None), "fail", ["100 Ω"], {"no id"}),
        (made_point("four"), "fail", ["100 Ω", "100 Ω"], {"failure made up"}),
        (made_point("four", error_limits=[-3.0, 3.0]), "fail", ["100 Ω"], {"other limits"}),
    ],
)
def test_one_wiring_cannot_clear_the_failure_of_another(point, verdict, still_failed, broken):
    assert clauses(no_lost_failure, *found_and_left(point, verdict, still_failed)) == broken


def test_a_failure_that_is_taken_back_still_stands():
    run = made_run(made_job(TWO_WIRINGS), [made_point("two", 2.0, "fail"), made_point("four")])
    run.journal.append({"kind": "taken back", "point": 0})
    run.result["points"] = run.result["points"][1:]
    assert clauses(no_lost_failure, run) == {"failure cleared", "failure not listed"}


def test_two_steps_cannot_share_an_id():
    run = made_run(made_job(TWO_WIRINGS), [made_point("same"), made_point("same")])
    assert clauses(no_lost_failure, run) == {"shared id"}


def test_the_limits_of_a_source_bound_its_output():
    job = made_job(
        [{"function": "dc_voltage", "method": "source", "points": [TEN_VOLTS]}], "sources"
    )
    low = made_point("a", 0.015, label="10 V", nominal=10.0, indicated=10.0)
    right = low | {"error_limits": [-0.02, 0.01], "lower": 9.965, "upper": 9.995, "verdict": "fail"}
    right["limits"] = {"of": "output", "lower": 9.99, "upper": 10.02}
    assert clauses(reports_agree, made_run(job, [right], "fail")) == set()
    mirrored = low | {"error_limits": [-0.01, 0.02], "lower": 9.975, "upper": 10.005}
    mirrored["limits"] = {"of": "output", "lower": 9.98, "upper": 10.01}
    assert clauses(reports_agree, made_run(job, [mirrored])) == {"limits as written", "verdict"}


@pytest.mark.parametrize(
    ("changes", "sentence"),
    [
        ({"U": 2.0, "conclusive": False}, "1 pass, 1 cannot be decided."),
        ({"readings": {"reading": [98.5, 101.5]}, "watched": 10}, "2 pass."),
    ],
)
def test_a_cover_claims_no_more_than_its_rows(changes, sentence):
    run = made_run(made_job(TWO_WIRINGS), [made_point("two"), made_point("four", **changes)])
    rows = f"100 Ω pass\n100 Ω pass {'*' if 'U' in changes else '†'}\n"
    run.terminal = Terminal(f"{rows}Of 2 points measured: {sentence}", 0)
    assert clauses(reports_agree, run) == set()
    run.terminal = Terminal("100 Ω pass\n100 Ω pass\nWithin tolerance at all 2 points measured.", 1)
    assert clauses(reports_agree, run) == {"cover", "terminal", "exit status"}


def test_each_format_has_the_failure():
    run = made_run(made_job(TWO_WIRINGS[:1]), [made_point("two", 2.0, "fail")], "fail")
    table = "run,id,label,name,verdict,error,U\nR,two,100 Ω,error,{},2.0,0.001\n"
    junit = '<testsuites tests="1" failures="{}"><testcase name="100 Ω">{}</testcase></testsuites>'
    dcc = '<a xmlns="https://ptb.de/dcc"><results><conformity>{}</conformity></results></a>'
    right = table.format("fail"), junit.format(1, "<failure/>"), dcc.format("fail")
    wrong = table.format("pass"), junit.format(0, ""), dcc.format("pass")
    for texts, broken in ((right, set()), (wrong, {"CSV", "JUnit", "DCC"})):
        run.reports = dict(zip(("csv", "junit", "dcc"), map(str.encode, texts), strict=True))
        assert clauses(reports_agree, run) == broken


@pytest.mark.parametrize(("word", "broken"), [("conditionalFail", set()), ("fail", {"DCC"})])
def test_a_failure_that_stands_keeps_its_conformity(word, broken):
    point = made_point("two", 1.0005, "conditional fail")
    run = made_run(made_job(TWO_WIRINGS[:1]), [point], "conditional fail", ["100 Ω"])
    run.journal.append({"kind": "taken back", "point": 0})
    run.result["points"] = []
    dcc = f'<a xmlns="https://ptb.de/dcc"><results><conformity>{word}</conformity></results></a>'
    run.reports = {"dcc": dcc.encode()}
    assert clauses(reports_agree, run) & {"DCC"} == broken


@pytest.mark.parametrize(
    ("changes", "broken"),
    [
        ({}, set()),
        ({"id": "two"}, {"id changed"}),
        ({"error_limits": [-2.0, 2.0]}, {"limits changed"}),
        ({"U": 0.002}, {"budget changed"}),
    ],
)
def test_a_step_is_the_same_once_another_is_removed(changes, broken):
    def plan(sections, points):
        return Plan(made_job(sections), {"points": points, "checks": [], "not_covered": []})

    whole = plan(TWO_WIRINGS, [made_point("two"), made_point("four")])
    variant = plan(TWO_WIRINGS[1:], [made_point("four") | changes])
    assert clauses(independent_steps, plan=whole, variant=variant) == broken


def test_a_soak_drops_no_other_condition():
    silent = made_run(made_job(TWO_WIRINGS[:1], conditions={"soak": "2 h"}), [made_point("two")])
    silent.journal[1]["temperature"] = 38.0
    assert clauses(independent_steps, silent) == {"condition dropped"}
    warned = copy.deepcopy(silent)
    complaint = "the room's temperature is 38 °C, not 23 ± 5 °C"
    warned.journal.append({"kind": "deviation", "condition": complaint})
    assert clauses(independent_steps, warned) == set()
    warned.journal[1]["temperature"] = 23.0
    assert clauses(independent_steps, warned) == {"condition added"}


@pytest.mark.parametrize(
    ("answer", "alarm", "broken"),
    [
        ("stop", ["Example supply (unit)"], set()),
        ("stop", [], {"left live"}),
        ("done", ["Example supply (unit)"], {"left live"}),
    ],
)
def test_a_source_stays_on_only_by_the_operators_refusal_and_with_an_alarm(answer, alarm, broken):
    run = made_run(made_job([], "sources"), [])
    prompt = "Make sure that the output of the Example supply (unit) is off and discharged."
    run.journal.append({"kind": "answer", "prompt": prompt, "answer": answer})
    run.result |= {"standby_unconfirmed": alarm, "harm": []}
    assert clauses(no_harm, run, live=["unit"]) == broken

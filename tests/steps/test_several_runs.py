"""A job with more than one as-left run, or with one that is resumed after another."""

import json
import random
import re
import shutil

import pytest
import yaml
from examples import DETAILS, HIGH_ON_AC, certificate, failures_shown, imported, run_of
from support import cli, cli_json, in_turn

import calrunner


def test_what_one_as_left_run_found_stands_in_the_next(lab, job):
    where = job("34401A", {"points": ["1 V", "10 V"]})
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1))
    first = run_of(imported(lab, where, "1 V", 1.1, *as_left))
    second = json.loads(imported(lab, where, "10 V", 10, *as_left).stdout)
    assert (second["verdict"], second["still_failed"]) == ("fail", ["DC voltage, 1 V"])
    assert first[:15] in certificate(second).partition("in the as-left run")[2]
    assert all(map(calrunner.open_record(second["run"]).report, ("dcc", "csv", "junit")))
    imported(lab, where, "1 V", 1, *as_left)
    assert imported(lab, where, "10 V", 10, *as_left).exit_code == 0


def test_a_pass_is_not_issued_after_a_later_run_has_failed(lab, job):
    where = job("34401A", {"points": ["1 V", "10 V"]})
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1))
    passed = run_of(imported(lab, where, "10 V", 10, *as_left))
    imported(lab, where, "10 V", 10.2, *as_left)
    assert "may have come after it" in cli("issue", passed, *DETAILS).stderr
    assert "imported before" in imported(lab, where, "10 V", 10, *as_left).stderr
    last = run_of(imported(lab, where, "10 V", 10.0001, *as_left))
    assert cli("issue", last, *DETAILS).exit_code == 0
    assert "may have come after it" in cli("issue", passed, *DETAILS).stderr


def test_older_readings_do_not_clear_the_failure_of_an_as_left_run(lab, job):
    where = job("34401A", {"points": ["1 V", "10 V"]})
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1, "--measured", "2026-02-01"))
    imported(lab, where, "1 V", 1.1, *as_left, "--measured", "2026-02-10")
    result = imported(lab, where, "1 V", 1, *as_left, "--measured", "2026-02-05")
    assert "are older than" in result.stderr


def test_a_damaged_run_of_the_job_is_a_deviation_and_blocks_nothing(lab, job):
    where = job("34401A", {"points": ["1 V", "10 V"]})
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1))
    journal = lab.records / run_of(imported(lab, where, "1 V", 1.1, *as_left)) / "journal.jsonl"
    journal.write_bytes(journal.read_bytes().replace(b'"value": 1.1', b'"value": 1.0'))
    result = imported(lab, where, "10 V", 10, *as_left)
    assert (result.exit_code, "a failure in it may be missed" in result.stderr) == (0, True)
    assert "may hold other failures" in certificate(json.loads(result.stdout))


def test_a_failure_of_a_resumed_as_found_run_stops_the_issue(lab, job):
    job("179", {"points": "5 V"}, {"points": "5 V 50 Hz"}, **HIGH_ON_AC)
    stopped = lab.run("job", bench="ours", script=in_turn("reading", "23", "45", "5", "stop"))
    after = lab.run("job", "5 V", bench="ours", as_left=stopped.run)
    assert lab.resume(stopped).verdict == "fail"
    result = cli("issue", after.run, "--by", "Example", "--serial", "1")
    assert f"(AC voltage, 5 V 50 Hz, in the run {stopped.run})" in result.stderr


def test_a_failure_stands_after_its_run_has_been_moved_away(lab, job):
    where = job("34401A", {"points": ["1 V", "10 V"]})
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1))
    moved = run_of(imported(lab, where, "1 V", 1.1, *as_left))
    imported(lab, where, "10 V", 10, *as_left)
    shutil.move(lab.records / moved, lab.folder / "archive")
    after = json.loads(imported(lab, where, "10 V", 10, *as_left).stdout)
    assert after["still_failed"] == ["DC voltage, 1 V"]
    assert "cannot be read" in certificate(after)
    imported(lab, where, "1 V", 1, *as_left)
    assert imported(lab, where, "10 V", 10, *as_left).exit_code == 0


def test_the_days_of_imported_readings_put_them_in_order(lab, job):
    where = job("34401A", {"points": "10 V"})
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1, "--measured", "2026-02-01"))
    newer = run_of(imported(lab, where, "10 V", 10, *as_left, "--measured", "2026-02-10"))
    imported(lab, where, "10 V", 10.05, *as_left, "--measured", "2026-02-05")
    assert cli_json("issue", newer, *DETAILS)["verdict"] == "pass"


def test_a_carried_failure_keeps_what_tells_it_apart(job):
    wirings = [{"wiring": name, "points": "100 Ω"} for name in ("2-wire", "4-wire")]
    where = job("34401A", {"points": "1 V"}, *wirings, simulation={"lead_resistance": "1 Ω"})
    as_left = "--as-left", cli_json("run", *where, "--only", "dc_voltage", "-y")["run"]
    cli_json("run", *where, "--only", "2-wire", *as_left, "-y", status=1)
    after = cli_json("run", *where, "--only", "4-wire", *as_left, "-y", status=1)
    assert "Failed Resistance, 100 Ω (2-wire)" in certificate(after)


def test_an_as_found_run_that_is_resumed_after_the_adjustment_says_so(lab, job):
    job("179", {"points": ["5 V", "50 V"]})
    stopped = lab.run("job", bench="ours", script=in_turn("reading", "23", "45", "5.0", "stop"))
    lab.run("job", bench="ours", as_left=stopped.run)
    assert "adjusted in between" in certificate({"run": lab.resume(stopped).run})


def test_a_later_draft_leaves_the_due_date_of_the_certificate(lab, job):
    where = job("34401A", {"points": "10 V"})
    as_found = imported(lab, where, "10 V", 10.1, "--due", "2027-03-02", "--serial", "1")
    as_left = "--as-left", run_of(as_found)
    issued = run_of(imported(lab, where, "10 V", 10, *as_left, "--due", "2026-08-03"))
    cli_json("issue", issued, *DETAILS)
    assert cli_json("run", *where, *as_left, "-y")["job"]["due"] == "2026-08-03"
    cli_json("run", *where, *as_left, "-y", "--due", "2027-03-02")
    listed = cli_json("due", "--bench", "ours", "--within", "999")["due"]
    assert [due["date"] for due in listed if due["kind"] == "unit"] == ["2026-08-03"]


def test_an_as_left_run_that_is_resumed_after_another_says_so(lab, job):
    job("179", {"points": ["5 V", "50 V"]})
    as_left = {"bench": "ours", "as_left": lab.run("job", bench="ours").run}
    stopped = lab.run("job", **as_left, script=in_turn("reading", "23", "45", "5.0", "stop"))
    lab.run("job", **as_left)
    assert "adjusted in between" in certificate({"run": lab.resume(stopped).run})


@pytest.mark.parametrize("day", [(), ("--measured", "2026-02-01")])
def test_the_as_found_file_clears_no_failure(lab, job, day):
    where = job("34401A", {"points": "10 V"})
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10, *day)), *day
    imported(lab, where, "10 V", 10.2, *as_left)
    assert "imported before" in imported(lab, where, "10 V", 10, *as_left).stderr


def test_old_readings_that_are_imported_last_are_not_issued(lab, job):
    where = job("34401A", {"points": "10 V"})
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1, "--measured", "2026-02-01"))
    for volts, day in ((10.2, 10), (10, 15), (10.0001, 5)):
        last = imported(lab, where, "10 V", volts, *as_left, "--measured", f"2026-02-{day:02}")
    assert "may have come after it" in cli("issue", run_of(last), *DETAILS).stderr


def test_the_runs_of_a_job_are_of_one_serial_number(lab, job):
    where = job("34401A", {"points": "10 V"})
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1))
    imported(lab, where, "10 V", 10.2, *as_left, "--serial", "1")
    other = imported(lab, where, "10 V", 10, *as_left, "--serial", "2")
    assert "another serial number" in other.stderr


def test_an_as_found_certificate_is_issued_with_a_warning_of_later_runs(lab, job):
    where = job("34401A", {"points": "10 V"})
    as_found = run_of(imported(lab, where, "10 V", 10))
    imported(lab, where, "10 V", 10.2, "--as-left", as_found)
    issued = cli("issue", as_found, *DETAILS)
    assert (issued.exit_code, "may have changed since" in issued.stderr) == (0, True)


def cut_short(folder):
    journal = folder / "journal.jsonl"
    journal.write_bytes(b"".join(journal.read_bytes().splitlines(keepends=True)[:2]))


@pytest.mark.parametrize(
    "damage", [shutil.rmtree, cut_short, lambda folder: shutil.rmtree(folder / "as-found")]
)
def test_what_was_recorded_of_a_lost_run_is_handed_on(lab, job, damage):
    where = job("34401A", {"points": ["1 V", "10 V"]})
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1))
    passed = run_of(imported(lab, where, "10 V", 10, *as_left))
    failing = run_of(imported(lab, where, "1 V", 1.1, *as_left))
    witness = run_of(imported(lab, where, "10 V", 10, *as_left))
    damage(lab.records / failing)
    assert "may have come after it" in cli("issue", passed, *DETAILS).stderr
    imported(lab, where, "10 V", 10, *as_left)
    shutil.rmtree(lab.records / witness)
    last = json.loads(imported(lab, where, "10 V", 10, *as_left).stdout)
    assert last["still_failed"] == ["DC voltage, 1 V"]


def test_a_rehearsal_on_the_simulator_clears_no_real_failure(lab, job, served):
    data = yaml.safe_load(served.read_text("utf-8"))
    unit = data["units"]["5730A"]
    unit["certificate"].update(date="2026-01-01", due="2999-01-01")
    bench = lab.write("unmarked.yaml", {"lab": data["lab"], "units": {"5730A": unit}})
    job("179", {"points": ["5 V", "50 V"]})
    where = "job", "--bench", bench
    as_found = run_of(imported(lab, where, "50 V", 51))
    imported(lab, where, "5 V", 5.1, "--as-left", as_found)
    readings = iter(["23", "45", "5.000", "23", "45"])

    def answer(prompt):
        if prompt.kind == "reading":
            return next(readings)
        return None if prompt.hint or prompt.default is not None else "yes"

    rehearsal = lab.run("job", "5 V", bench=bench, as_left=as_found, script=answer)
    assert (rehearsal.simulated, rehearsal.points[0].verdict) == (True, "pass")
    real = json.loads(imported(lab, where, "50 V", 50, "--as-left", as_found).stdout)
    assert real["still_failed"] == ["DC voltage, 5 V"]


@pytest.mark.parametrize(
    "damage", [cut_short, lambda folder: (folder / "journal.jsonl").write_bytes(b"")]
)
def test_an_issued_run_that_has_lost_its_end_is_a_deviation(lab, job, damage):
    where = job("34401A", {"points": ["1 V", "10 V"]})
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1))
    failing = run_of(imported(lab, where, "1 V", 1.1, *as_left))
    cli("issue", failing, *DETAILS)
    damage(lab.records / failing)
    after = json.loads(imported(lab, where, "10 V", 10, *as_left).stdout)
    assert "may hold other failures" in certificate(after)


def test_a_restored_run_is_no_deviation(lab, job):
    where = job("34401A", {"points": ["1 V", "10 V"]})
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1))
    journal = lab.records / run_of(imported(lab, where, "1 V", 1, *as_left)) / "journal.jsonl"
    whole = journal.read_bytes()
    journal.write_bytes(whole.replace(b'"value": 1.0', b'"value": 1.2'))
    after = run_of(imported(lab, where, "10 V", 10, *as_left))
    journal.write_bytes(whole)
    issued = cli("issue", after, *DETAILS)
    assert (issued.exit_code, "may have changed since" in issued.stderr) == (0, False)
    assert "cannot be read" not in certificate({"run": after})


def test_a_failure_stays_cleared_when_the_run_that_cleared_it_has_gone(lab, job):
    where = job("34401A", {"points": ["1 V", "10 V"]})
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1))
    imported(lab, where, "1 V", 1.1, *as_left)
    clearing = run_of(imported(lab, where, "1 V", 1, *as_left))
    last = run_of(imported(lab, where, "10 V", 10, *as_left))
    cli_json("issue", last, *DETAILS)
    shutil.rmtree(lab.records / clearing)
    assert cli_json("issue", last, *DETAILS, "--amend", "An address")["verdict"] == "pass"


def test_a_resumed_run_drops_a_failure_that_another_has_cleared(lab, job):
    job("179", {"points": ["3 V", "5 V", "50 V"]})
    as_left = {"bench": "ours", "as_left": lab.run("job", bench="ours").run}
    lab.run("job", "3 V", **as_left, script=in_turn("reading", "23", "45", "3.1"))
    script = in_turn("reading", "23", "45", "5.0", "stop")
    stopped = lab.run("job", "5 V", "50 V", **as_left, script=script)
    assert stopped.verdict == "fail"
    lab.run("job", "3 V", **as_left)
    assert lab.resume(stopped).verdict == "pass"


@pytest.mark.parametrize(("day", "verdict"), [(13, "pass"), (15, "fail"), (16, "fail")])
def test_readings_that_are_imported_late_clear_a_failure_from_their_day(lab, job, day, verdict):
    where = job("34401A", {"points": ["1 V", "10 V"]})
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1, "--measured", "2026-02-10"))
    imported(lab, where, "1 V", 1.1, *as_left, "--measured", "2026-02-12")
    run = run_of(imported(lab, where, "10 V", 10, *as_left, "--measured", "2026-02-15"))
    imported(lab, where, "1 V", 1, *as_left, "--measured", f"2026-02-{day}")
    issued = cli_json("issue", run, *DETAILS)
    assert issued["verdict"] == verdict
    assert ("had cleared it" in certificate(issued)) == (verdict == "pass")


def test_a_failure_after_this_runs_own_result_is_not_called_earlier(lab, job):
    job("179", {"points": ["5 V", "50 V"]})
    as_left = {"bench": "ours", "as_left": lab.run("job", bench="ours").run}
    stopped = lab.run("job", **as_left, script=in_turn("reading", "23", "45", "5.0", "stop"))
    lab.run("job", "5 V", **as_left, script=in_turn("reading", "23", "45", "5.1"))
    text = certificate({"run": lab.resume(stopped).run})
    assert "perhaps after this run had measured it" in text
    assert "earlier failure stands" not in text


def test_a_carried_failure_is_told_apart_from_a_step_of_the_as_found_run(job):
    wirings = [{"wiring": name, "points": "100 Ω"} for name in ("2-wire", "4-wire")]
    where = job("34401A", {"points": "1 V"}, *wirings, simulation={"lead_resistance": "1 Ω"})
    as_left = "--as-left", cli_json("run", *where, "--only", "4-wire", "-y")["run"]
    cli_json("run", *where, "--only", "2-wire", *as_left, "-y", status=1)
    after = cli_json("run", *where, "--only", "dc_voltage", *as_left, "-y", status=1)
    assert "Failed Resistance, 100 Ω (2-wire)" in certificate(after)


def test_a_carried_failure_that_could_not_be_decided_says_so(lab, job):
    """The limits are 2 µV apart, which is less than the standard's uncertainty."""
    narrow = {"at": "1 V", "limits": "0.999999 V to 1.000001 V"}
    where = job("34401A", {"points": [narrow, "10 V"]})
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10))
    imported(lab, where, "1 V", 1.000002, *as_left)
    after = json.loads(imported(lab, where, "10 V", 10.00001, *as_left).stdout)
    assert "with a U that exceeds the tolerance, and not measured again" in certificate(after)


def test_a_conditional_failure_that_stands_is_one_in_the_dcc_too(lab, job):
    """The limit at 10 V is 400 µV, and U is about 100 µV."""
    where = job("34401A", {"points": ["1 V", "10 V"]}, decision={"rule": "four-state"})
    as_found = run_of(imported(lab, where, "10 V", 10.00045))
    after = run_of(imported(lab, where, "1 V", 1, "--as-left", as_found))
    dcc = calrunner.open_record(after).report("dcc-points").decode()
    assert set(re.findall(r"conformity>(\w+)<", dcc)) == {"conditionalFail", "pass"}


VOLTS = 3, 5, 50


def by_chance(chance):
    """An operator who types a good or a bad reading, stops or goes back."""

    def answer(prompt):
        number = re.match(r"[\d.]+", prompt.hint or "")
        volts = round(float(number[0])) if number else None
        if prompt.kind != "reading" or volts not in VOLTS:
            return None
        if chance.random() < 0.25:
            return "again 1" if prompt.may_go_back and chance.random() < 0.4 else "stop"
        return f"{volts * 1.02 if chance.random() < 0.3 else volts:g}"

    return answer


@pytest.mark.filterwarnings("ignore::calrunner.errors.InputWarning")
@pytest.mark.parametrize("seed", range(8))
def test_no_order_of_runs_and_resumes_loses_a_failure(lab, job, seed):
    """The test knows the true order of all results, which no one record does."""
    chance, points = random.Random(seed), [f"{volts} V" for volts in VOLTS]
    job("179", {"points": points})
    as_found = lab.run("job", bench="ours").run
    runs, failing, ever_failed = {}, set(), set()
    for _ in range(6):
        stopped = [run for run in runs.values() if run.status == "stopped"]
        if stopped and chance.random() < 0.5:
            before = chance.choice(stopped)
            run, known = lab.resume(before, script=by_chance(chance)), len(before.entries)
        else:
            chosen = chance.sample(points, chance.randint(1, 3))
            run = lab.run("job", *chosen, bench="ours", as_left=as_found, script=by_chance(chance))
            known = 0
        runs[run.run] = run
        results = [entry for entry in run.entries[known:] if entry.kind == "result"]
        # A pass that was taken back clears nothing.
        for result in results:
            if result.verdict == "fail":
                failing.add(result.label)
                ever_failed.add(result.label)
            elif run.results.get(result.point) == result:
                failing.discard(result.label)
        assert failing <= failures_shown(run.run) <= ever_failed
    for name in runs:
        issued = cli("issue", name, "--partial", *DETAILS)
        if issued.exit_code == 0:
            assert failures_shown(name) >= failing
        elif name == run.run and not known:  # a new run is never out of date
            assert "may have come after it" not in issued.stderr

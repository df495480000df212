"""Imported readings clear only a failure that came before them. Today is 2026-03-02."""

import json
import random
import shutil

import pytest
from examples import DETAILS, certificate, failures_shown, imported, resumed_days_later, run_of
from support import cli, cli_json, in_turn


@pytest.fixture
def where(job):
    return job("34401A", {"points": ["1 V", "10 V"]})


def far_out(prompt):
    """At 50 V, and not at the lower level that checks the leads."""
    return "51" if prompt.kind == "reading" and (prompt.hint or "")[:2] == "50" else None


def test_a_failure_as_found_has_the_day_of_its_own_result(lab, job, monkeypatch):
    points = {"points": ["5 V", "50 V"]}
    job("179", points)
    stopped = lab.run("job", bench="ours", script=in_turn("reading", "23", "45", "5.0", "stop"))
    assert resumed_days_later(lab, stopped, 8, monkeypatch, script=far_out).verdict == "fail"
    where = job("179", points, simulation={"start": "2026-03-11T09:00:00+01:00"})
    result = imported(lab, where, "50 V", 50, "--as-left", stopped.run, "--measured", "2026-03-04")
    assert f"older than the run {stopped.run}, of 2026-03-10" in result.stderr


def test_the_failure_of_a_lost_run_keeps_its_day(lab, where):
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1, "--measured", "2026-02-01"))
    lost = run_of(imported(lab, where, "1 V", 1.1, *as_left, "--measured", "2026-02-10"))
    imported(lab, where, "10 V", 10, *as_left, "--measured", "2026-02-11")
    shutil.rmtree(lab.records / lost)
    result = imported(lab, where, "1 V", 1, *as_left, "--measured", "2026-02-05")
    assert f"older than the run {lost}, of 2026-02-10" in result.stderr


def test_the_advice_to_import_again_names_the_runs_that_would_drop_out(lab, where):
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1))
    failing = run_of(imported(lab, where, "1 V", 1.1, *as_left))
    result = imported(lab, where, "10 V", 10, *as_left, "--measured", "2026-02-10")
    assert f"its as-left runs: {failing}" in result.stderr


def test_rows_of_the_as_found_file_that_were_not_used_are_as_old(lab, where):
    file = lab.write("all.csv", "point;reading (V)\n1 V;1\n10 V;10\n")
    run = "run", *where, "--readings", file, "--yes", "--json"
    as_left = "--as-left", run_of(cli(*run, "--points", "10 V"))
    imported(lab, where, "1 V", 1.1, *as_left)
    assert "cannot replace the later results" in cli(*run, *as_left).stderr


def test_another_column_of_one_file_is_other_readings(lab, where):
    file = lab.write("all.csv", "point;a (V);b (V);c (V)\n10 V;10.1;10.05;10.0\n")
    run = "run", *where, "--readings", file, "--yes", "--json", "--column"
    as_left = "--as-left", run_of(cli(*run, "reading=a (V)"))
    assert [cli(*run, f"reading={name} (V)", *as_left).exit_code for name in "bcb"] == [1, 0, 2]


@pytest.mark.parametrize(
    ("serial", "more", "status"),
    [("1", (), 2), ("1", ("--measured", "2026-02-20"), 0), ("2", (), 0), ("", (), 0)],
)
def test_the_file_of_the_units_last_job_clears_nothing(lab, where, serial, more, status):
    imported(lab, where, "10 V", 10, "--serial", serial, "--measured", "2026-01-10")
    as_found = imported(lab, where, "10 V", 10.1, "--serial", "1", "--measured", "2026-02-10")
    result = imported(lab, where, "10 V", 10, "--as-left", run_of(as_found), *more)
    assert (result.exit_code, "imported before" in result.stderr) == (status, serial == "1")


def test_a_file_first_imported_without_as_left_may_be_imported_again(lab, where):
    as_found = run_of(imported(lab, where, "10 V", 10.1))
    imported(lab, where, "10 V", 10)
    assert imported(lab, where, "10 V", 10, "--as-left", as_found).exit_code == 0


@pytest.mark.parametrize("day", ["2026-02-01", "2026-02-02"])
def test_the_as_found_file_as_left_is_a_deviation(lab, where, day):
    as_found = run_of(imported(lab, where, "10 V", 10, "--measured", "2026-02-01"))
    again = imported(lab, where, "10 V", 10, "--as-left", as_found, "--measured", day)
    assert "imported before" in again.stderr
    assert "the same file as those as found" in certificate(json.loads(again.stdout))


@pytest.mark.parametrize("more", [(), ("--reason", "The room"), ("--column", "reading=reading")])
@pytest.mark.parametrize(("first", "second"), [(10, 10.2), (10.2, 10)])
def test_a_file_neither_clears_nor_undoes_a_later_result_of_its_day(
    lab, where, first, second, more
):
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1))
    run = "run", *where, "--readings", lab.write("a.csv", f"point;reading\n10 V;{first} V\n")
    cli(*run, *as_left, "--yes")
    imported(lab, where, "10 V", second, *as_left)
    assert "cannot replace the later results" in cli(*run, *as_left, "--yes", *more).stderr
    lab.write("a.csv", f"point;reading;time\n10 V;{first} V;15:20\n")
    assert cli(*run, *as_left, "--yes").exit_code == (0 if first == 10 else 1)


def test_a_file_of_an_earlier_day_is_not_taken_for_todays(lab, where):
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1, "--measured", "2026-02-01"))
    imported(lab, where, "10 V", 10, *as_left, "--measured", "2026-02-10")
    again = imported(lab, where, "10 V", 10, *as_left)
    assert (again.exit_code, "Give the day of these readings" in again.stderr) == (2, True)


def test_the_rest_of_a_file_clears_a_failure_of_an_earlier_day(lab, where):
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1, "--measured", "2026-02-01"))
    imported(lab, where, "1 V", 1.1, *as_left, "--measured", "2026-02-10")
    file = lab.write("all.csv", "point;reading (V)\n1 V;1\n10 V;10\n")
    run = "run", *where, "--readings", file, "--yes", *as_left, "--measured", "2026-02-15"
    assert (cli(*run, "--points", "10 V").exit_code, cli(*run).exit_code) == (1, 0)


def test_an_undated_run_can_be_moved_out_and_imported_with_its_day(lab, where):
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1, "--measured", "2026-02-01"))
    undated = run_of(imported(lab, where, "1 V", 1.1, *as_left))
    imported(lab, where, "10 V", 10, *as_left)
    shutil.rmtree(lab.records / undated)
    assert imported(lab, where, "1 V", 1.1, *as_left, "--measured", "2026-02-10").exit_code == 1
    repaired = imported(lab, where, "1 V", 1, *as_left, "--measured", "2026-02-15")
    assert json.loads(repaired.stdout)["still_failed"] == ["DC voltage, 10 V"]
    assert imported(lab, where, "10 V", 10.0001, *as_left).exit_code == 0


def test_a_later_days_pass_does_not_clear_a_failure_for_older_readings(lab, where):
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1, "--measured", "2026-02-01"))
    imported(lab, where, "1 V", 1.1, *as_left, "--measured", "2026-02-10")
    unrelated = run_of(imported(lab, where, "10 V", 10.0001, *as_left, "--measured", "2026-02-11"))
    imported(lab, where, "1 V", 1, *as_left, "--measured", "2026-02-20")
    late = imported(lab, where, "10 V", 10, *as_left, "--measured", "2026-02-15")
    assert late.exit_code == 1
    shutil.rmtree(lab.records / unrelated)
    assert cli_json("issue", run_of(late), *DETAILS)["still_failed"] == ["DC voltage, 1 V"]


def test_a_failure_that_only_an_issue_recorded_outlives_its_run(lab, where):
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1, "--measured", "2026-02-01"))
    passed = run_of(imported(lab, where, "10 V", 10, *as_left, "--measured", "2026-02-15"))
    failing = run_of(imported(lab, where, "1 V", 1.1, *as_left, "--measured", "2026-02-12"))
    cli_json("issue", passed, *DETAILS)
    shutil.rmtree(lab.records / failing)
    after = json.loads(imported(lab, where, "10 V", 10.0001, *as_left).stdout)
    assert after["still_failed"] == ["DC voltage, 1 V"]


def test_a_file_cannot_keep_a_later_day_than_its_true_one(lab, where):
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1, "--measured", "2026-02-01"))
    undated = run_of(imported(lab, where, "10 V", 10, *as_left))
    dated = lab, where, "10 V", 10, *as_left, "--measured", "2026-02-02"
    assert "move that run out" in imported(*dated).stderr
    cli_json("issue", undated, *DETAILS)
    assert "start a new job" in imported(*dated).stderr


def test_an_old_file_does_not_clear_the_failure_of_a_lost_run(lab, where):
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1))
    imported(lab, where, "10 V", 10, *as_left)
    lost = run_of(imported(lab, where, "10 V", 10.2, *as_left))
    imported(lab, where, "1 V", 1, *as_left)
    shutil.rmtree(lab.records / lost)
    assert f"later results of the run {lost}" in imported(lab, where, "10 V", 10, *as_left).stderr


def test_a_late_import_shows_the_failure_of_a_lost_run(lab, where):
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1, "--measured", "2026-02-01"))
    lost = run_of(imported(lab, where, "1 V", 1.1, *as_left, "--measured", "2026-02-10"))
    imported(lab, where, "10 V", 10.0001, *as_left, "--measured", "2026-02-20")
    shutil.rmtree(lab.records / lost)
    late = run_of(imported(lab, where, "10 V", 10, *as_left, "--measured", "2026-02-15"))
    assert cli_json("issue", late, *DETAILS)["still_failed"] == ["DC voltage, 1 V"]


def test_a_pass_after_a_resume_has_the_day_of_the_resume(lab, job, monkeypatch):
    points = {"points": ["5 V", "50 V"]}
    job("179", points)
    as_left = {"bench": "ours", "as_left": lab.run("job", bench="ours").run}
    assert lab.run("job", "50 V", **as_left, script=far_out).verdict == "fail"
    stopped = lab.run("job", **as_left, script=in_turn("reading", "23", "45", "5.0", "stop"))
    assert resumed_days_later(lab, stopped, 8, monkeypatch).verdict == "pass"
    where = job("179", points, simulation={"start": "2026-03-11T09:00:00+01:00"})
    more = "--as-left", as_left["as_left"], "--measured", "2026-03-05"
    between = json.loads(imported(lab, where, "5 V", 5, *more).stdout)
    assert between["still_failed"] == ["DC voltage, 50 V"]


def test_verify_notes_a_failure_that_was_imported_after_the_issue(lab, where):
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1, "--measured", "2026-02-01"))
    passed = run_of(imported(lab, where, "10 V", 10, *as_left, "--measured", "2026-02-15"))
    cli_json("issue", passed, *DETAILS)
    imported(lab, where, "1 V", 1.1, *as_left, "--measured", "2026-02-12")
    assert "1 V failed in the as-left run" in " ".join(cli_json("verify", passed)["notes"])
    cli_json("issue", passed, *DETAILS, "--amend", "A late import")
    assert "1 V failed" not in " ".join(cli_json("verify", passed)["notes"])


VOLTS = 1, 5, 10


@pytest.mark.filterwarnings("ignore::calrunner.errors.InputWarning")
@pytest.mark.parametrize("seed", [0, 1, 2, 3, 27, 130])
def test_in_any_order_of_imports_a_certificate_shows_what_stood_on_its_day(lab, job, seed):
    """Each file has a day of its own. Some are imported twice, with or without that day."""
    chance, where = random.Random(seed), job("34401A", {"points": [f"{v} V" for v in VOLTS]})
    as_found = run_of(imported(lab, where, "10 V", 10, "--measured", "2026-02-01"))
    failed_by_day, files = {}, {}
    for day in range(10, 15):
        failed_by_day[day] = {v: chance.random() < 0.4 for v in chance.sample(VOLTS, 2)}
        rows = [f"{v} V;{v * 1.01 if bad else v};{day}" for v, bad in failed_by_day[day].items()]
        files[day] = lab.write(f"{day}.csv", "\n".join(["point;reading (V);note", *rows]))
    days = {}
    for day in chance.choices(list(files), k=7):
        is_undated = day in days.values() and chance.random() < 0.5
        dated = () if is_undated else ("--measured", f"2026-02-{day}")
        more = "--as-left", as_found, "--yes", "--json", *dated
        result = cli("run", *where, "--readings", files[day], *more)
        if result.exit_code != 2:
            days[run_of(result)] = day
    for run, day in days.items():
        is_failed = {}
        for earlier in sorted(other for other in days.values() if other <= day):
            is_failed |= failed_by_day[earlier]
        issued = cli("issue", run, *DETAILS)
        if issued.exit_code == 0:
            assert failures_shown(run) == {f"{v} V" for v, bad in is_failed.items() if bad}
        else:
            later = [failed_by_day[other] for other in days.values() if other > day]
            assert any(any(failed.values()) for failed in later), issued.stderr

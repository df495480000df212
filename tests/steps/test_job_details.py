"""The details that the runs of one job take over from each other. Today is 2026-03-02."""

import json

import pytest
from examples import DETAILS, certificate, imported, resumed_days_later, run_of
from support import cli, cli_json, in_turn

from calrunner.console.choices import earlier_job


@pytest.fixture
def where(job):
    return job("34401A", {"points": "10 V"})


def details(result):
    return json.loads(result.stdout)["job"]


def due_dates():
    listed = cli_json("due", "--bench", "ours", "--within", "999")["due"]
    return [due["date"] for due in listed if due["kind"] == "unit"]


def test_a_corrected_date_wins_over_one_that_a_later_run_only_took_over(lab, where):
    as_found = run_of(imported(lab, where, "10 V", 10.1, "--due", "2027-03-02"))
    imported(lab, where, "10 V", 10.2, "--as-left", as_found)
    cli_json("issue", as_found, *DETAILS, "--due", "2026-09-02")
    assert details(imported(lab, where, "10 V", 10, "--as-left", as_found))["due"] == "2026-09-02"


def test_a_date_given_for_a_run_wins_over_an_earlier_correction(lab, where):
    as_found = run_of(imported(lab, where, "10 V", 10.1))
    cli_json("issue", as_found, *DETAILS, "--due", "2026-09-02")
    imported(lab, where, "10 V", 10.2, "--as-left", as_found, "--due", "2026-06-02")
    assert details(imported(lab, where, "10 V", 10, "--as-left", as_found))["due"] == "2026-06-02"


def test_details_corrected_on_an_as_left_run_reach_the_next_and_the_console(lab, where):
    as_found = run_of(imported(lab, where, "10 V", 10.1, "--serial", "7", "--customer", "Wrong"))
    first = run_of(imported(lab, where, "10 V", 10.2, "--as-left", as_found, "--job", "J2"))
    assert f"{as_found} of this job has the serial number 7" in cli("issue", first, *DETAILS).stderr
    offered = earlier_job(lab.records / as_found)["job"]
    taken = details(imported(lab, where, "10 V", 10, "--as-left", as_found, "--serial", "1"))
    for job in (offered, taken):
        assert (job["serial"], job["customer"], job["number"]) == ("1", "B", "J2")


def test_the_certificate_names_every_adjustment_once(lab, where):
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1))
    for volts, adjusted in ((10.2, "gain"), (10.3, "zero"), (10.4, "zero"), (10, "")):
        last = imported(lab, where, "10 V", volts, *as_left, "--adjusted", adjusted)
    assert details(last)["adjusted"] == "gain; zero"
    assert "gain; zero" in certificate(json.loads(last.stdout))


def test_a_due_date_that_passed_during_the_repair_is_dropped(lab, where):
    days = "--measured", "2026-01-10", "--due", "2026-02-10"
    as_found = run_of(imported(lab, where, "10 V", 10.1, *days))
    after = imported(lab, where, "10 V", 10, "--as-left", as_found)
    assert (details(after)["due"], "give a new one with --due" in after.stderr) == ("", True)


def test_a_due_date_that_passed_during_a_pause_is_not_issued(lab, job, monkeypatch):
    job("179", {"points": ["5 V", "50 V"]})
    script = in_turn("reading", "23", "45", "5.0", "stop")
    stopped = lab.run("job", bench="ours", script=script)
    cli_json("issue", stopped.run, *DETAILS, "--partial", "--due", "2026-03-05")
    resumed_days_later(lab, stopped, 8, monkeypatch)
    amend = "issue", stopped.run, *DETAILS, "--amend", "Finished"
    assert "2026-03-05, is not after the calibration" in cli(*amend).stderr
    assert cli(*amend, "--due", "2026-09-05").exit_code == 0


def test_issue_warns_of_a_due_date_that_was_given_since(lab, where):
    as_found = run_of(imported(lab, where, "10 V", 10.1))
    after = run_of(imported(lab, where, "10 V", 10, "--as-left", as_found))
    cli_json("issue", as_found, *DETAILS, "--due", "2026-09-02")
    assert "2026-09-02, and this certificate has none" in cli("issue", after, *DETAILS).stderr


def test_the_last_certificate_of_a_day_gives_the_due_date(lab, where):
    as_found = cli_json("run", *where, "-y", "--serial", "1", "--due", "2027-03-02")["run"]
    as_left = "--as-left", as_found, "--measured", "2026-03-02"
    for volts, due in ((10, "2026-09-02"), (10.0001, "2026-06-02"), (10.0002, "2026-07-02")):
        run = run_of(imported(lab, where, "10 V", volts, *as_left, "--due", due))
        cli_json("issue", run, *DETAILS)
        assert due_dates() == [due]

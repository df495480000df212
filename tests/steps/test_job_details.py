"""The details that the runs of one job take over from each other. Today is 2026-03-02."""

import json
import re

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


def test_the_certificate_lists_the_adjustments_up_to_its_day_as_last_corrected(lab, where):
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1, "--measured", "2026-02-01"))

    def adjusted(text, day, volts):
        more = "--adjusted", text, "--measured", f"2026-02-{day}"
        return run_of(imported(lab, where, "10 V", volts, *as_left, *more))

    mistyped = adjusted("trimmer R12", 10, 10.0001)
    adjusted("trimmer R4", 20, 10.0002)
    run = adjusted("trimmer R3", 15, 10)
    assert "trimmer R12" in certificate({"run": run})
    assert "trimmer R4" not in certificate({"run": run})
    adjusted("trimmer R2", 12, 10.00005)
    cli_json("issue", mistyped, *DETAILS, "--adjusted", "trimmer R21")
    issued = cli_json("issue", run, *DETAILS)
    assert issued["job"]["adjusted"] == "trimmer R3"
    assert re.findall(r"adjusted for it: “trimmer (R\d+)", certificate(issued)) == ["R21", "R2"]


def test_one_adjustment_that_two_runs_follow_is_named_once(lab, where):
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1)), "--adjusted", "trimmer R1"
    imported(lab, where, "10 V", 10, *as_left)
    second = imported(lab, where, "10 V", 10, *as_left)
    assert certificate(json.loads(second.stdout)).count("trimmer R1") == 1


def test_issue_says_which_run_has_the_outdated_serial_number(lab, where):
    as_found = run_of(imported(lab, where, "10 V", 10.1, "--serial", "my7"))
    first = run_of(imported(lab, where, "10 V", 10, "--as-left", as_found))
    second = run_of(imported(lab, where, "10 V", 10.0001, "--as-left", as_found))
    assert "serial number" not in cli("issue", second, *DETAILS[:-1], "MY7").stderr
    cli_json("issue", second, *DETAILS[:-1], "MY8", "--amend", "A slip")
    assert "MY8, and this certificate has my7" in cli("issue", first, *DETAILS[:-2]).stderr


def test_a_due_date_that_passed_during_the_repair_is_dropped(lab, where):
    days = "--measured", "2026-01-10", "--due", "2026-02-10"
    as_found = run_of(imported(lab, where, "10 V", 10.1, *days))
    after = imported(lab, where, "10 V", 10, "--as-left", as_found)
    assert (details(after)["due"], "is dropped" in after.stderr) == ("", True)
    assert earlier_job(lab.records / as_found)["job"]["due"] == ""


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


def test_the_history_of_one_days_imports_has_each_as_found_run_first(lab, where):
    for serial in "12345":
        more = "--serial", serial, "--measured", "2026-02-01"
        as_found = run_of(imported(lab, where, "10 V", 10.1, *more))
        as_left = run_of(imported(lab, where, "10 V", 10, *more, "--as-left", as_found))
        listed = cli_json("history", "--unit", serial)["runs"]
        assert [run["run"] for run in listed] == [as_found, as_left]

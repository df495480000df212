"""A failure stands until that very step is measured again, under the same limits."""

import pytest
from examples import HIGH_ON_AC, certificate
from support import cli, cli_json, in_turn

import calrunner

WIRINGS = {"wiring": "2-wire", "points": "100 Ω"}, {"wiring": "4-wire", "points": "100 Ω"}
LONG_LEADS = {"lead_resistance": "1 Ω"}


def beeper(ohms, **keys):
    return {"function": "continuity", "apply": ohms, "check": "Does it beep?"} | keys


def test_another_wiring_does_not_clear_it(job):
    where = job("34401A", *WIRINGS, simulation=LONG_LEADS)
    before = cli_json("run", *where, "--yes", status=1)
    after = cli_json("run", *where, "--only", "4-wire", "--as-left", before["run"], "-y", status=1)
    assert (after["verdict"], after["still_failed"]) == ("fail", ["Resistance, 100 Ω"])
    text = certificate(after)
    assert "Resistance, 100 Ω (2-wire) (as found, and not measured again in this run)" in text
    assert "Resistance, 2-wire, as found" in text
    assert "Within tolerance" not in text


def test_the_same_wiring_does(job):
    where = job("34401A", *WIRINGS, simulation=LONG_LEADS)
    before = cli_json("run", *where, "--yes", status=1)
    job("34401A", *reversed(WIRINGS))
    after = cli_json("run", *where, "--only", "2-wire", "--as-left", before["run"], "--yes")
    assert (after["verdict"], after["still_failed"]) == ("pass", [])


@pytest.mark.parametrize("second", ["25 Ω", "10 Ω"])
def test_another_check_with_the_same_words_does_not(job, second):
    where = job("179", {"points": "5 V"}, beeper("10 Ω", name="A"), beeper(second, name="B"))
    before = cli_json("run", *where, "--fault", "failed-check@1", "--yes", status=1)
    assert [check["passed"] for check in before["checks"]] == [False, True]
    table = certificate(before).partition("Check Verdict")[2]
    assert table.count("Does it beep?") == 2
    assert "FAIL" in table
    junit = calrunner.open_record(before["run"]).report("junit")
    assert b'tests="3" failures="1"' in junit

    again = "run", *where, "--only", "dc_voltage", "--as-left", before["run"], "--yes"
    assert cli_json(*again, "--only", "B", status=1)["still_failed_checks"] == ["Does it beep?"]
    assert cli_json(*again, "--only", "A")["verdict"] == "pass"


@pytest.mark.parametrize("check", [beeper("10 Ω"), {"check": "Is the case sound?"}])
def test_a_failed_check_can_be_repeated_on_its_own(job, check):
    where = job("179", {"points": "5 V"}, check)
    details = "--customer", "Example", "--contact", "Example", "--operator", "Example"
    first = "run", *where, *details, "--serial", "1", "--yes"
    before = cli_json(*first, "--fault", "failed-check@1", status=1)
    for run in (
        cli_json(*first, "--only", "checks"),
        cli_json(*first, "--only", "checks", "--as-left", before["run"]),
    ):
        assert (run["verdict"], run["points"], run["job"]["unit"]) == ("pass", [], "Fluke 179")
        cli_json("issue", run["run"], "--by", "Example")
        assert "No point was measured. 1 of 1 check passed." in certificate(run)
        assert "no statement of conformity" not in certificate(run)
        assert ("5522A" in certificate(run)) == ("apply" in check or bool(run["as_found"]))
        record = calrunner.open_record(run["run"])
        assert all(map(record.report, ("dcc", "xlsx", "csv", "junit")))
        assert record.verify() == []
    assert cli("plan", *where, "--only", "checks").exit_code == 0


def test_the_checks_can_be_asked_for_beside_single_points(job):
    where = job("179", {"points": ["5 V", "50 V"]}, beeper("10 Ω"))
    some = "run", *where, "--points", "5 V", "--only", "dc_voltage", "--yes"
    assert cli_json(*some)["checks"] == []
    run = cli_json(*some, "--only", "checks")
    assert ([point["label"] for point in run["points"]], len(run["checks"])) == (["5 V"], 1)


def test_a_recall_finds_the_checks_that_a_standard_gave_their_signal(job):
    run = cli_json("run", *job("179", {"points": "5 V"}, beeper("10 Ω")), "--only", "checks", "-y")
    (recalled,) = cli_json("recall", "5522A", "--error", "40 %")["runs"]
    assert (recalled["run"], recalled["checks"]) == (run["run"], ["Does it beep?"])


def test_wider_limits_are_refused(job):
    def limited(limits):
        return job("179", {"points": {"at": "5 V 50 Hz", "limits": limits}}, **HIGH_ON_AC)

    before = cli_json("run", *limited("4.9 V to 5.1 V"), "--yes", status=1)
    result = cli("run", *limited("4.5 V to 5.5 V"), "--as-left", before["run"], "--yes")
    assert result.exit_code == 2
    assert "5 V 50 Hz had error limits of ±100 mV, and now has" in result.stderr


def test_a_wider_data_sheet_is_refused(lab, job):
    where = job("179", {"points": "5 V 50 Hz"}, **HIGH_ON_AC)
    before = cli_json("run", *where, "--yes", status=1)
    wider = {"ac_voltage": {"accuracy": [{"source": "an example", "limit": "10 %"}]}}
    lab.write("instruments/179.yaml", {"like": "179", "measures": wider})
    assert "had error limits" in cli("run", *where, "--as-left", before["run"], "--yes").stderr


def test_equal_steps_that_have_changed_places_are_refused(job):
    plain, adapted = {"points": "5 V 50 Hz"}, {"points": "5 V 50 Hz", "say": "Fit the adapter."}
    before = cli_json("run", *job("179", plain, adapted, **HIGH_ON_AC), "--yes", status=1)
    result = cli("run", *job("179", adapted, **HIGH_ON_AC), "--as-left", before["run"], "--yes")
    assert (result.exit_code, "listed twice" in result.stderr) == (2, True)


def test_a_step_does_not_take_the_place_of_an_equal_that_was_removed(job):
    section = {"points": "5 V 50 Hz"}
    before = cli_json("run", *job("179", section, section, **HIGH_ON_AC), "--yes", status=1)
    result = cli("run", *job("179", section, **HIGH_ON_AC), "--as-left", before["run"], "--yes")
    assert (result.exit_code, "listed twice" in result.stderr) == (2, True)


def test_to_take_a_failure_back_does_not_clear_it(lab, job):
    job("179", {"points": ["5 V", "50 V"]})
    # The first point is its own lead check.
    typed = in_turn("reading", "23", "45", "5.1", "again 1", "stop")
    record = lab.run("job", bench="ours", script=typed)
    assert (record.status, record.points, record.verdict) == ("stopped", [], "fail")
    opened = calrunner.open_record(record.run)
    assert opened.as_json()["still_failed"] == ["DC voltage, 5 V"]
    assert "5 V (taken back, and not measured again in this run)" in certificate(opened.as_json())
    assert b"fail" in opened.report("csv")
    assert b'failures="1"' in opened.report("junit")
    assert lab.resume(record).verdict == "pass"

"""A failure stands until that very step is measured again, under the same limits."""

import json

import pytest
from support import cli, cli_json, in_turn, pdf_pages

import calrunner

WIRINGS = {"wiring": "2-wire", "points": "100 Ω"}, {"wiring": "4-wire", "points": "100 Ω"}
LONG_LEADS = {"lead_resistance": "1 Ω"}
HIGH_ON_AC = {
    "units": {"m": {"model": "179"}},
    "simulation": {"truth": {"m": {"flaws": {"ac_voltage": {"gain": "8 %"}}}}},
}


def beeper(ohms, **keys):
    return {"function": "continuity", "apply": ohms, "check": "Does it beep?"} | keys


def certificate(run):
    return " ".join(pdf_pages(calrunner.open_record(run["run"]).report("pdf")))


def test_another_wiring_does_not_clear_it(job):
    where = job("34401A", *WIRINGS, simulation=LONG_LEADS)
    before = cli_json("run", *where, "--yes", status=1)
    after = cli_json("run", *where, "--only", "4-wire", "--as-left", before["run"], "-y", status=1)
    assert (after["verdict"], after["still_failed"]) == ("fail", ["Resistance, 100 Ω"])
    text = certificate(after)
    assert "Resistance, 100 Ω (2-wire) (as found, and not measured again)" in text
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


FRONT = {"name": "Front", "say": "Use the front terminals.", "points": "1 V"}
REAR = {"name": "Rear", "say": "Use the rear terminals.", "points": "10 V"}


def imported(lab, where, point, volts, *more):
    readings = lab.write("r.csv", f"point;reading (V)\n{point};{volts}\n")
    return cli("run", *where, "--readings", readings, "--yes", "--json", *more)


def run_of(result):
    return json.loads(result.stdout)["run"]


def test_a_point_that_is_not_listed_belongs_to_its_section(lab, job):
    where = job("34401A", FRONT, REAR)
    as_left = "--as-left", run_of(imported(lab, where, "5 V Rear", 5.1))
    assert imported(lab, where, "5 V Front", 5.0, *as_left).exit_code == 1
    assert imported(lab, where, "5 V Rear", 5.0, *as_left).exit_code == 0


@pytest.mark.parametrize(
    ("sections", "cause"),
    [
        ((FRONT | {"points": "10 V"}, REAR | {"points": "1 V"}), "moved to another section"),
        ((FRONT, REAR | {"settings": {"dut": {"zero": "true"}}}), "its settings or its wait"),
        ((FRONT, REAR | {"say": "Use the front ones."}), "its instructions have changed"),
        ((FRONT, REAR | {"name": "Back"}), None),
        (({"say": "Adjust R12."}, REAR, FRONT), None),
    ],
)
def test_a_failed_step_must_be_repeated_in_the_same_way(lab, job, sections, cause):
    before = run_of(imported(lab, job("34401A", FRONT, REAR), "10 V", 10.1))
    result = imported(lab, job("34401A", *sections), "10 V", 10.0, "--as-left", before)
    assert result.exit_code == (2 if cause else 0)
    assert not cause or cause in result.stderr


def test_a_new_instruction_is_stated(lab, job):
    before = run_of(imported(lab, job("34401A", REAR), "10 V", 10.1))
    after = imported(
        lab, job("34401A", {"say": "Press REL."}, REAR), "10 V", 10, "--as-left", before
    )
    assert "did not have as found: “Press REL.”" in certificate(json.loads(after.stdout))


def test_other_jacks_in_the_units_file_are_refused(lab, job):
    where = job("34401A", REAR)
    before = run_of(imported(lab, where, "10 V", 10.1))
    jacks = {"ports": {"volts": {"terminals": ["Rear HI", "Rear LO"]}}}
    lab.write("instruments/34401A.yaml", {"like": "34401A"} | jacks)
    result = imported(lab, where, "10 V", 10, "--as-left", before)
    assert (result.exit_code, "other jacks" in result.stderr) == (2, True)


def test_what_one_as_left_run_found_stands_in_the_next(lab, job):
    where = job("34401A", {"points": ["1 V", "10 V"]})
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1))
    first = run_of(imported(lab, where, "1 V", 1.1, *as_left))
    second = json.loads(imported(lab, where, "10 V", 10, *as_left).stdout)
    assert (second["verdict"], second["still_failed"]) == ("fail", ["DC voltage, 1 V"])
    assert first[:15] in certificate(second).partition("in the earlier as-left run")[2]
    assert all(map(calrunner.open_record(second["run"]).report, ("dcc", "csv", "junit")))
    imported(lab, where, "1 V", 1, *as_left)
    assert imported(lab, where, "10 V", 10, *as_left).exit_code == 0


def test_a_failure_of_a_resumed_as_found_run_stops_the_issue(lab, job):
    job("179", {"points": "5 V"}, {"points": "5 V 50 Hz"}, **HIGH_ON_AC)
    stopped = lab.run("job", bench="ours", script=in_turn("reading", "23", "45", "5", "stop"))
    after = lab.run("job", "5 V", bench="ours", as_left=stopped.run)
    assert lab.resume(stopped).verdict == "fail"
    result = cli("issue", after.run, "--by", "Example", "--serial", "1")
    assert "resumed since, and failed at AC voltage, 5 V 50 Hz" in result.stderr


def test_a_generated_procedure_can_be_repeated_on_another_bench():
    run = "run", "multimeter", "--dut", "87V", "--points", "5 V", "--yes"
    before = cli_json(*run, "--bench", "workshop")
    assert cli_json(*run, "--sim", "--as-left", before["run"])["verdict"] == "pass"


def test_an_edited_input_of_the_method_is_refused(lab, job):
    where = job("34401A", {"method": "ours", "points": "10 V"})
    lab.write("methods/ours.yaml", {"like": "meter"})
    before = run_of(imported(lab, where, "10 V", 10.1))
    lab.write("methods/ours.yaml", {"like": "meter", "inputs": {"resolution": {"value": "-0.1 V"}}})
    result = imported(lab, where, "10 V", 10.1, "--as-left", before)
    assert "the inputs of its method have changed" in result.stderr


def test_readings_from_before_the_as_found_run_are_refused(lab, job):
    where = job("34401A", REAR)
    before = run_of(imported(lab, where, "10 V", 10.1))
    result = imported(lab, where, "10 V", 10.0, "--as-left", before, "--measured", "2026-01-05")
    assert (result.exit_code, "are older than" in result.stderr) == (2, True)


def test_a_setting_of_one_run_is_not_stated_of_both(job):
    before = cli_json("run", *job("34401A", {"points": "1 V"}), "--yes")
    where = job("34401A", {"points": "1 V", "settings": {"dut": {"zero": "true"}}})
    after = cli_json("run", *where, "--as-left", before["run"], "--yes")
    assert "a zero taken at each point (1 V as left)" in certificate(after)


def test_to_take_a_failure_back_does_not_clear_it(lab, job):
    job("179", {"points": ["5 V", "50 V"]})
    # The first point is its own lead check.
    typed = in_turn("reading", "23", "45", "5.1", "again 1", "stop")
    record = lab.run("job", bench="ours", script=typed)
    assert (record.status, record.points, record.verdict) == ("stopped", [], "fail")
    opened = calrunner.open_record(record.run)
    assert opened.as_json()["still_failed"] == ["DC voltage, 5 V"]
    assert "5 V (taken back, and not measured again)" in certificate(opened.as_json())
    assert b"fail" in opened.report("csv")
    assert b'failures="1"' in opened.report("junit")
    assert lab.resume(record).verdict == "pass"

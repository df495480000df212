"""What counts as a repeat of a failed step, in one as-left run and over several."""

import json

import pytest
from examples import HIGH_ON_AC, certificate
from support import cli, cli_json, in_turn

import calrunner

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


def test_a_pass_is_not_issued_after_a_later_run_has_failed(lab, job):
    where = job("34401A", {"points": ["1 V", "10 V"]})
    details = "--by", "A", "--customer", "B", "--contact", "C", "--operator", "D", "--serial", "1"
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1))
    passed = run_of(imported(lab, where, "10 V", 10, *as_left))
    imported(lab, where, "10 V", 10.2, *as_left)
    assert "does not show what else has failed" in cli("issue", passed, *details).stderr
    assert cli("issue", run_of(imported(lab, where, "10 V", 10, *as_left)), *details).exit_code == 0


def test_older_readings_do_not_clear_the_failure_of_an_as_left_run(lab, job):
    where = job("34401A", {"points": ["1 V", "10 V"]})
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1, "--measured", "2026-02-01"))
    imported(lab, where, "1 V", 1.1, *as_left, "--measured", "2026-02-10")
    result = imported(lab, where, "1 V", 1, *as_left, "--measured", "2026-02-05")
    assert "are older than" in result.stderr


def test_a_damaged_run_of_the_job_is_warned_of_and_blocks_nothing(lab, job):
    where = job("34401A", {"points": ["1 V", "10 V"]})
    as_left = "--as-left", run_of(imported(lab, where, "10 V", 10.1))
    journal = lab.records / run_of(imported(lab, where, "1 V", 1.1, *as_left)) / "journal.jsonl"
    journal.write_bytes(journal.read_bytes().replace(b'"value": 1.1', b'"value": 1.0'))
    result = imported(lab, where, "10 V", 10, *as_left)
    assert (result.exit_code, "any failure in it is not counted" in result.stderr) == (0, True)


def test_one_set_of_readings_does_not_serve_two_listings(lab, job):
    where = job("34401A", {"points": ["1 V", "1 V"]})
    assert imported(lab, where, "1 V", 1, "--points", "1 V", "--points", "1 V").exit_code == 2


def test_a_failure_of_a_resumed_as_found_run_stops_the_issue(lab, job):
    job("179", {"points": "5 V"}, {"points": "5 V 50 Hz"}, **HIGH_ON_AC)
    stopped = lab.run("job", bench="ours", script=in_turn("reading", "23", "45", "5", "stop"))
    after = lab.run("job", "5 V", bench="ours", as_left=stopped.run)
    assert lab.resume(stopped).verdict == "fail"
    result = cli("issue", after.run, "--by", "Example", "--serial", "1")
    assert f"(AC voltage, 5 V 50 Hz, in the run {stopped.run})" in result.stderr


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

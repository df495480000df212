"""What counts as a repeat of a failed step."""

import json

import pytest
from examples import certificate, imported, run_of
from support import cli_json

FRONT = {"name": "Front", "say": "Use the front terminals.", "points": "1 V"}
REAR = {"name": "Rear", "say": "Use the rear terminals.", "points": "10 V"}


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


def test_one_set_of_readings_does_not_serve_two_listings(lab, job):
    where = job("34401A", {"points": ["1 V", "1 V"]})
    assert imported(lab, where, "1 V", 1, "--points", "1 V", "--points", "1 V").exit_code == 2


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

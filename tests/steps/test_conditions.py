"""Each step has its method's conditions, with the procedure's laid over them key by key."""

import pytest
from support import cli, cli_json

METER, STRICT = {"points": "5 V"}, {"name": "Strict", "method": "strict", "points": "50 V"}


@pytest.fixture(autouse=True)
def strict_method(lab):
    conditions = {"temperature": "23 ± 1 °C"}
    method = {"like": "meter", "conditions": conditions, "decision": {"rule": "guarded"}}
    lab.write("methods/strict.yaml", method)


def unmet(*arguments):
    run = cli_json("run", *arguments, "--yes", "--reason", "An example")
    return {deviation["condition"] for deviation in run["deviations"]}


def test_to_add_a_condition_drops_no_other(job):
    hot = {"temperature": "38 °C", "humidity": "95 %"}
    where = job("179", METER, conditions={"soak": "2 h"}, simulation=hot)
    assert cli("run", *where, "--yes").exit_code == 3
    assert unmet(*where) == {
        "the room's temperature is 38 °C, not 23 ± 5 °C and "
        "the room's humidity is 95 %, not up to 80 %"
    }


@pytest.mark.parametrize("sections", [(METER, STRICT), (STRICT, METER)])
def test_a_step_keeps_its_conditions_wherever_it_stands(job, sections):
    where = job("179", *sections, simulation={"temperature": "26 °C"})
    assert unmet(*where) == {"the room's temperature is 26 °C, not 23 ± 1 °C (for Strict)"}
    assert unmet(*where, "--points", "5 V") == set()


def test_the_procedures_own_condition_holds_for_every_step(job):
    wide = {"temperature": "23 ± 4 °C"}
    where = job("179", METER, STRICT, conditions=wide, simulation={"temperature": "26 °C"})
    assert unmet(*where) == set()


def test_a_key_of_the_decision_leaves_the_methods_rule(job):
    (point,) = cli_json("plan", *job("179", STRICT, decision={"in_tolerance": "90 %"}))["points"]
    assert point["acceptance"] == pytest.approx(point["tolerance"] - point["U"])


@pytest.mark.parametrize(
    ("model", "section", "cause"),
    [
        ("34401A", {"points": "1 V", "settings": {"dut": {"nplc": 50}}}, "its nplc is one of"),
        ("3458A", {"points": "1 V", "settings": {"dut": {"nplc": 5000}}}, "its nplc is at most"),
        (
            "34401A",
            {"points": "1 kΩ", "wiring": ["4-wire", "2-wire"], "settings": {"dut": {"nplc": 50}}},
            "its nplc is one of",
        ),
    ],
)
def test_a_setting_that_cannot_be_taken_refuses_the_run(job, model, section, cause):
    result = cli("run", *job(model, section, {"points": "10 mA"}), "--dut", model, "--yes")
    assert result.exit_code == 2
    assert "job.yaml:" in result.stderr
    assert cause in result.stderr

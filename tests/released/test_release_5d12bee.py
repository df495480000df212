"""Release 5d12bee: the calls, commands, files and template that its users rely on."""

import inspect
import json
import shlex
from pathlib import Path

import pytest
from pins import assert_holds, flags_of, json_types
from release_5d12bee import copy_lab, copy_record, pinned
from support import cli, cli_json, pdf_pages, running

import calrunner

PYTHON = pinned("python")
NUMBERS = pinned("numbers")


@pytest.fixture(autouse=True)
def _own_files(lab):
    copy_lab(lab)


@pytest.mark.parametrize("command", pinned("flags"))
def test_every_command_keeps_its_flags(command):
    assert set(pinned("flags")[command]) <= flags_of(command)


@pytest.mark.parametrize("story", pinned("keys"))
def test_every_command_keeps_its_json_keys_and_their_types(story):
    runs = {}  # a step `names` its run for the later ones
    for step in pinned("keys")[story]:
        words = [runs.get(word, word) for word in shlex.split(step["command"])]
        output = cli_json(*words, status=step["exit_status"])
        assert_holds(json_types(output), step["types"], step["command"])
        if step["names"]:
            runs[step["names"]] = output["run"]


@pytest.mark.parametrize("command", pinned("servers"))
def test_a_server_keeps_its_json_keys_and_their_types(command):
    text = ""
    with running(*command.split(), "--json") as server:
        for line in server.stdout:
            text += line
            if line == "}\n":  # the output stays open for as long as it serves
                break
    assert_holds(json_types(json.loads(text)), pinned("servers")[command])


def test_python_keeps_its_names():
    assert set(PYTHON["names"]) <= set(calrunner.__all__)
    assert all(callable(getattr(calrunner, name)) for name in PYTHON["names"])


@pytest.mark.parametrize("call", PYTHON["arguments"])
def test_a_python_call_takes_the_same_arguments(call):
    signature, released = inspect.signature(getattr(calrunner, call)), PYTHON["arguments"][call]
    # Binding fails if an argument has gone, or if one more is now required.
    signature.bind(**{argument["name"]: None for argument in released})
    signature.bind(**{argument["name"]: None for argument in released if argument["required"]})
    in_order = [argument["name"] for argument in released if argument["by_position"]]
    assert signature.bind(*in_order).arguments == {name: name for name in in_order}


def test_python_results_keep_their_attributes():
    plan = calrunner.plan("fluke-87v", "workshop", only=["dc_voltage"])
    record = calrunner.run("fluke-87v", "workshop", only=["dc_voltage"], seed=1, yes=True)
    budget = calrunner.load_budget("budget.yaml")
    point = record.points[0]
    results = {
        "plan": plan,
        "record": record,
        "planned point": plan.points[0],
        "point": point,
        "budget line": point.budget[0],
        "budget": budget,
        "result": budget.evaluate(),
        "monte carlo": budget.monte_carlo(trials=10_000, seed=1),
    }
    for kind, names in PYTHON["attributes"].items():
        assert [name for name in names if not hasattr(results[kind], name)] == [], kind
    assert (plan.problems, len(plan.points), record.verdict) == ([], 6, "pass")
    assert (point.section, point.label, point.function) == ("DC voltage", "3.3 V", "dc_voltage")
    assert (point.range, point.lower, point.upper) == pytest.approx((6, 3.297, 3.303))
    assert (results["result"].value, results["result"].U) == pytest.approx((3, 0.01))


@pytest.mark.parametrize("procedure", NUMBERS)
def test_its_procedures_plan_the_same_points_as_a_labs_own(procedure):
    expected = NUMBERS[procedure]
    plan = cli_json("plan", procedure, *expected["arguments"].split())
    assert_holds(plan["points"], expected["planned"])
    assert [step["label"] for step in plan["not_covered"]] == expected["not_covered"]
    assert [check["text"] for check in plan["checks"]] == expected["checks"]


@pytest.mark.parametrize("procedure", NUMBERS)
def test_its_procedures_measure_the_same_as_a_labs_own(procedure):
    expected = NUMBERS[procedure]
    choices = *expected["arguments"].split(), "--points", expected["point"]
    run = cli_json("run", procedure, *choices, "--seed", 1, "--yes", "--no-annex")
    assert_holds(run["points"], expected["measured"])


def test_the_labs_copies_hide_the_shipped_files():
    listed = cli_json("list")
    for kind in ("procedures", "methods", "instruments", "benches"):
        folder = "sim" if kind == "benches" else kind
        own = {entry["name"] for entry in listed[kind] if entry["origin"] != "shipped"}
        assert own == {path.stem for path in Path(folder).iterdir()}


def write_template(lab, parts):
    """Its certificate, which imports today's parts or has its own parts pasted in."""
    text = Path("templates/certificate.typ").read_text("utf-8")
    if parts == "pasted":
        text = text.replace(
            '#import "parts.typ": *', Path("templates/parts.typ").read_text("utf-8")
        )
    return lab.write("ours.typ", f"{text}\nForm 7 of this lab\n")


@pytest.mark.parametrize("parts", ["imported", "pasted"])
@pytest.mark.parametrize("name", pinned("template"))
def test_its_template_prints_the_same_rows(lab, name, parts):
    run = copy_record(lab, name)["run"]
    pdf = cli_json("report", run, "--format", "pdf", "--template", write_template(lab, parts))
    text = " ".join(pdf_pages(Path(pdf["output"]).read_bytes()))
    assert [row for row in pinned("template")[name] if row not in text] == []
    assert "Form 7 of this lab" in text


def test_its_template_is_kept_by_a_new_run(lab):
    write_template(lab, "imported")
    bench = lab.write("ours.yaml", {"like": "workshop", "lab": {"template": "ours.typ"}})
    choices = "--bench", bench, "--only", "capacitance", "--seed", 1
    run = cli_json("run", "fluke-87v", *choices, "--yes")
    text = " ".join(pdf_pages(Path(run["certificate"]).read_bytes()))
    assert "does it show from 0.21 nF to 0.31 nF? pass" in text
    assert "Form 7 of this lab" in text
    assert cli("verify", run["run"]).exit_code == 0

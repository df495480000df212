"""Release b0d0fbe, as its users have it. The files in b0d0fbe/ were made by that release."""

import json
import re
import shutil
from datetime import date
from pathlib import Path

import pytest
from pins import BY, assert_holds, flags_of, keys
from support import ROOT, cli, cli_json, pdf_pages, run_with_driver

import calrunner

HERE = Path(__file__).parent
RECORDS = sorted(HERE.glob("format-*/2*"))


def pinned(name):
    return json.loads((HERE / "b0d0fbe" / f"{name}.json").read_bytes())


@pytest.mark.parametrize(("command", "flags"), pinned("flags").items())
def test_every_command_keeps_its_flags(command, flags):
    assert set(flags) <= flags_of(command)


def test_every_command_keeps_its_json_keys(lab):
    lab.write("b.yaml", "model: y = x\ninputs:\n  x: {value: 1 V, standard: 1 mV}\n")
    for command, expected in pinned("keys").items():
        run = next(lab.records.glob("*ac-voltage*"), None)
        words = [run if word == "RUN" else word for word in command.split()]
        assert set(expected) - keys(json.loads(cli(*words, "--json").stdout)) == set(), command


@pytest.mark.parametrize(
    ("status", "arguments", "typed"),
    [
        (0, ["--yes"], None),
        (1, ["--yes", "--bench", "fails"], None),
        (2, ["--use", "dut=nothing"], None),
        (3, ["--yes", "--fault", "mute@60:3458A"], None),
        (130, [], "stop\n"),
    ],
)
def test_the_exit_statuses(lab, status, arguments, typed):
    truth = {"3458A": {"flaws": {"dc_voltage": {"gain": "50 ppm"}}}}
    simulation = {"start": "2026-03-02T09:00:00Z", "truth": truth}
    lab.write("sim/fails.yaml", {"like": "default", "simulation": simulation})
    bench = [] if "--bench" in arguments else ["--sim"]
    assert (
        cli("run", "dc-voltage", "--points", "10 V", *bench, *arguments, input=typed).exit_code
        == status
    )


def test_the_python_calls(lab):
    choices = {"points": ["2 V 1 kHz"], "use": {"dut": "3458A"}, "dut": None}
    plan = calrunner.plan("ac-voltage", "published", **choices)
    assert (plan.problems, plan.points[0].label, plan.points[0].error) == ([], "2 V 1 kHz", None)
    assert plan.as_json()["seconds"] == plan.seconds > 0
    assert all(isinstance(warning, str) for warning in plan.warnings)

    more = {"job": {"customer": "Example"}, "records": "kept", "seed": 1, "yes": True}
    record = calrunner.run("ac-voltage", "published", **choices, **more)
    again = calrunner.open_record(record.run, records="kept")
    assert isinstance(plan, calrunner.Plan)
    assert isinstance(again, calrunner.Record)
    assert (again.folder, again.simulated, again.status) == (record.folder, True, "complete")
    assert (again.verdict, again.verify(), again.points) == ("pass", [], record.points)
    (point,) = again.points
    assert point.reported == {"value": "-0.00017", "U": "0.00013"}
    for key in pinned("keys")["demo"]:
        if name := re.fullmatch(r"points\.(\w+)", key):
            assert hasattr(point, name[1])
    assert (point.budget[0].name, point.readings["U_dut"][0]) == ("U_dut", 1.999837)
    assert all(again.report(format=name) for name in ("pdf", "dcc", "xlsx", "csv", "json", "junit"))

    readings = lab.write("r.csv", "U_dut\n1.9998\n1.9999\n")
    imported = calrunner.run(
        "ac-voltage", "published", readings=readings, measured=date(2026, 2, 2), **choices, **more
    )
    assert imported.points[0].error == pytest.approx(-150e-6)
    budget = calrunner.load_budget(
        lab.write("b.yaml", "model: y = x\ninputs: {x: {value: 1, standard: 0.5}}")
    )
    assert (budget.evaluate().U, budget.monte_carlo(trials=20_000, seed=1).u) == (
        1,
        pytest.approx(0.5, rel=0.02),
    )
    with pytest.raises(calrunner.InputError) as raised:
        calrunner.plan("nothing", "published")
    assert isinstance(raised.value, calrunner.CalrunnerError)


def test_what_a_driver_is_handed():
    setup = calrunner.Setup("dc_voltage", "V", 1.0, 0.0, 10.0, 12.0, 1e-6)
    defaults = {
        "nplc": 100, "method": "sync", "resolution": 2e-5, "level_filter": True, "wideband": False,
        "offset_compensation": True, "delay": None, "zero": False, "termination": None,
        "averages": 1, "timebase": 1e-4, "options": {}, "stated": {},
    }  # fmt: skip
    assert {key: getattr(setup.settings, key) for key in defaults} == defaults
    assert (setup.range_name, setup.channel, setup.sensed, setup.deviation) == ("", "", False, 0)
    assert calrunner.Reading(None, "OL", "overload").problem == "overload"
    assert calrunner.Status(on_for=1.0, since_zero=2.0, terminals="rear").terminals == "rear"
    methods = "write read query query_number query_block poll number sleep wait_until fault garbled"
    assert all(callable(getattr(calrunner.Link, name)) for name in methods.split())
    assert all((calrunner.Meter, calrunner.Scope, calrunner.Source, calrunner.BenchFault))


@pytest.fixture
def own_files(lab):
    shutil.copytree(HERE / "b0d0fbe/lab", lab.folder, dirs_exist_ok=True)


@pytest.mark.parametrize(
    ("procedure", "expected"), pinned("runs").items(), ids=list(pinned("runs"))
)
def test_its_files_work_as_a_labs_own(own_files, procedure, expected):
    run = cli_json(
        "run", procedure, "--bench", "sim/published.yaml", "--points", expected["label"], "--yes"
    )
    assert_holds(run["points"], [expected])
    pdf = cli_json("report", run["folder"], "--format", "pdf", "--template", "ours.typ")["output"]
    assert expected["label"] in " ".join(pdf_pages(Path(pdf).read_bytes()))


def test_its_example_driver_works_and_is_not_needed_to_open_the_record(lab, served, monkeypatch):
    lab.write(
        "instruments/DMM-1.yaml", (HERE / "b0d0fbe/lab/instruments/DMM-1.yaml").read_text("utf-8")
    )
    source = (HERE / "b0d0fbe/example_meter.py.txt").read_text("utf-8")
    result, heard = run_with_driver(lab, served, monkeypatch, "released_meter", source)
    assert result["points"][0]["error"] == pytest.approx(20e-6)
    assert [line for line in heard if "NPLC" in line] == ["VOLT:DC:NPLC 1.0", "VOLT:DC:NPLC 100.0"]
    shutil.rmtree(lab.folder / "example_meter-1.dist-info")
    assert cli_json("verify", result["folder"]).get("corrections", []) == []


@pytest.mark.parametrize("released", RECORDS, ids=lambda path: path.name)
def test_a_released_record_opens_whole(lab, released):
    """These folders are never edited or made again: add new ones for a new format."""
    shutil.copytree(released.parent, lab.records)
    record = calrunner.open_record(released.name)
    assert record.verify() == []
    expected = json.loads((released.parent / f"expected-{released.name}.json").read_bytes())
    assert [
        {"label": p.label, **p.reported, "verdict": p.verdict} for p in record.points
    ] == expected
    assert_holds(cli_json("report", released.name), pinned("reports").get(released.name, {}))
    assert all(record.report(format) for format in ("pdf", "dcc", "xlsx", "csv", "junit"))


def open_record(lab, **facts):
    shutil.copytree(HERE / "format-1-open", lab.records)
    reports = pinned("reports").items()
    (name,) = (n for n, r in reports if (lab.records / n).exists() and facts.items() <= r.items())
    return name, pinned("reports")[name]


def test_a_stopped_record_is_resumed_and_issued(lab):
    name, before = open_record(lab, status="stopped")
    after = cli_json("resume", name, "--yes")
    assert (after["status"], [p["label"] for p in after["points"]]) == (
        "complete",
        ["1 V", "100 V"],
    )
    assert_holds(after["points"][:1], before["points"])
    assert cli("issue", name, *BY).exit_code == cli("verify", name).exit_code == 0


def test_a_failed_record_gets_an_as_left_run(lab):
    name, before = open_record(lab, verdict="fail")
    after = cli_json("run", "dc-voltage", "--sim", "--points", "10 V", "--as-left", name, "--yes")
    assert after["verdict"] == "pass"
    assert_holds(after["as_found"], before)
    assert cli("issue", after["run"], *BY).exit_code == cli("verify", after["run"]).exit_code == 0


@pytest.mark.parametrize(
    "name",
    ["decibels", "summary-rows"],
)
def test_a_false_pass_of_the_release_is_shown_as_it_was_and_issued_corrected(lab, name):
    (kept,) = (ROOT / "tests/released/b0d0fbe/mistaken" / name).iterdir()
    folder = shutil.copytree(kept, lab.records / kept.name)
    found = cli_json("verify", folder)
    assert (found["ok"], len(found["corrections"])) == (True, 1)
    assert json.loads(cli("report", folder, "--json").stdout)["verdict"] == "pass"
    issued = cli("issue", folder, "--by", "Example signatory", "--json")
    assert json.loads(issued.stdout)["verdict"] == "fail"

"""Numbers, copies, due dates and the clock."""

import json
import shutil
from datetime import datetime, timedelta
from pathlib import Path

import pytest
import yaml
from support import cli, cli_json, pdf_pages

import calrunner
from calrunner.records.clock_faults import clock_fault
from calrunner.running.context import RunContext

RUN = "run", "dc-voltage", "--points", "10 V", "--yes"
DETAILS = "--customer", "Example Ltd", "--contact", "1 Example Street", "--operator", "Example"
BY = "--by", "Example signatory"


@pytest.fixture
def amended():
    """The JSON of a certificate, and of its amendment."""
    run = cli_json(*RUN, "--sim", *DETAILS)["run"]
    first = cli_json("issue", run, *BY)
    return first, cli_json("issue", run, *BY, "--amend", "Wrong name", "--customer", "Example plc")


def test_a_replaced_number_gives_that_certificate_and_says_so(amended):
    first, second = amended
    old, new = first["certificate_number"], second["certificate_number"]
    result = cli("report", old)
    assert f"Certificate {old} has been replaced by {new}." in result.stderr
    assert Path(result.stdout.strip()).read_bytes() == Path(first["certificate"]).read_bytes()
    described = cli_json("report", old)
    assert (described["job"]["customer"], described["replaced_by"]) == ("Example Ltd", new)
    assert cli_json("report", new)["replaced_by"] is None
    assert calrunner.open_record(old).replaced_by == new
    assert f">{old}<".encode() in calrunner.open_record(old).report("dcc")

    assert f"replaced by {new}".encode() in calrunner.open_record(old).report("dcc")
    assert b"REPLACED" in calrunner.open_record(old).report("csv")
    reprint = pdf_pages(
        Path(cli_json("report", old, "--annex", "--format", "pdf")["output"]).read_bytes()
    )[0]
    assert "REPRINT" in reprint
    assert f"has been replaced by {new}" in reprint

    verified = cli_json("verify", old)
    assert (verified["ok"], verified["hash"], verified["replaced_by"]) == (True, first["hash"], new)
    assert cli_json("verify", new)["hash"] == second["hash"]
    assert "has been replaced" in cli("verify", old).stdout


def test_verify_notices_a_swapped_copy_and_report_puts_it_back(amended):
    first, second = amended
    shutil.copy(first["certificate"], Path(first["folder"]) / "certificate.pdf")
    (problem,) = cli_json("verify", first["run"], status=3)["problems"]
    assert f"this is not certificate {second['certificate_number']}" in problem
    cli("report", first["run"])
    assert cli_json("verify", first["run"])["ok"]


def test_a_reprint_does_not_take_the_place_of_the_certificate(amended):
    run = amended[0]["run"]
    assert cli("report", run, "--no-annex").stdout.strip().endswith("-reprint.pdf")
    assert cli_json("verify", run)["ok"]


def test_a_later_draft_with_no_due_date_leaves_the_unit_due(lab):
    def units_due():
        listed = cli_json("due", "--sim", "--within", "999")["due"]
        return [due["date"] for due in listed if due["kind"] == "unit"]

    def run_on(day, *more):
        simulation = {"start": f"{day}T09:00:00Z"}
        lab.write("sim/ours.yaml", {"like": "default", "simulation": simulation})
        return cli_json(*RUN, "--bench", "ours", *DETAILS, *more)["run"]

    cli_json("issue", run_on("2026-03-02", "--due", "2027-03-01"), *BY)
    draft = run_on("2026-04-02")
    assert units_due() == ["2027-03-01"]
    cli_json("issue", draft, *BY, "--due", "2027-04-01")
    assert units_due() == ["2027-04-01"]


@pytest.mark.parametrize("units", [["5730A", "3458A"], ["3458A"], ["5730A"]])
def test_a_simulator_makes_itself_known_whatever_the_bench_file_says(lab, served, units):
    data = yaml.safe_load(Path(served).read_text("utf-8"))
    del data["simulated"], data["simulator"]
    for name, unit in data["units"].items():
        if name not in units:
            unit.pop("address", None)
    bench = lab.write("unmarked.yaml", data)
    assert cli_json("identify", "--bench", bench)["simulated"]

    record = lab.run("dc-voltage", "10 V", bench=bench, script=stop_at_first_connection)
    assert record.simulated
    assert "says that it is a simulator" in " ".join(told.text for told in lab.person.told)
    assert "SIMULATED" in pdf_pages(calrunner.open_record(record.run).report("pdf"))[0]
    assert cli_json("history")["runs"][0]["simulated"]


def stop_at_first_connection(prompt):
    return "stop" if prompt.kind in ("connect", "reading", "on for") else None


@pytest.mark.parametrize(
    "twice",
    [
        ("--dut", "3458A", "--dut", "179"),
        ("--dut", "179", "--use", "dut=3458A"),
        ("--use", "dut=3458A", "--use", "dut=handheld"),
    ],
)
def test_two_units_under_test_are_refused(lab, twice):
    result = cli(*RUN, "--sim", *twice)
    assert (result.exit_code, "3458A" in result.stderr) == (2, True)
    assert not lab.records.exists()


def test_any_other_option_that_is_given_twice_is_warned_of():
    result = cli(*RUN, "--sim", "--customer", "One", "--customer", "Other", "--json")
    assert "--customer is given 2 times. Only 'Other' is used." in result.stderr
    assert json.loads(result.stdout)["job"]["customer"] == "Other"


def test_a_run_that_ends_before_it_began_says_so(lab, monkeypatch):
    record = RunContext.record

    def with_clock_set_back(context, entry, shown=None):
        if entry.kind == "end":
            earlier = context.clock.now() - timedelta(days=3)
            monkeypatch.setattr(context.clock, "now", lambda: earlier)
        return record(context, entry, shown)

    monkeypatch.setattr(RunContext, "record", with_clock_set_back)
    run = cli_json(*RUN, "--sim")
    assert "before it began" in run["deviations"][0]["condition"]
    assert "before it began" in " ".join(pdf_pages(calrunner.open_record(run["run"]).report("pdf")))


@pytest.mark.parametrize(
    ("times", "said"),
    [
        (["09:00+01:00", "12:00+01:00", "10:00+01:00"], "the clock went back by 2 h"),
        (["09:00+01:00", "09:10:30+01:00", "09:10+01:00"], ""),
        (["02:50+02:00", "02:10+01:00"], ""),  # the end of summer time
    ],
)
def test_a_clock_that_goes_back_during_a_run(times, said):
    fault = clock_fault([datetime.fromisoformat(f"2026-10-25T{time}") for time in times])
    assert fault.partition(" during")[0] == said


def test_a_certificate_names_the_software_that_made_it():
    run = cli_json(*RUN, "--sim")
    assert run["software"] == [calrunner.__version__]
    pages = " ".join(pdf_pages(calrunner.open_record(run["run"]).report("pdf")))
    assert f"run with calrunner {calrunner.__version__}." in pages

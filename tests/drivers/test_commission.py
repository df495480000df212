"""'calrunner commission', and a calibrator's own limits in a run."""

from contextlib import nullcontext
from pathlib import Path

import pytest
import yaml
from pytest import approx
from support import ROOT, START, cli_json

from calrunner.definitions.loading import load_equipment
from calrunner.jobs import commission
from calrunner.jobs.connection import Connection
from calrunner.records import entries
from calrunner.simulator.remote import RemoteClock


@pytest.fixture(autouse=True)
def quick_trace(lab, monkeypatch):
    """Each line of a trace would ask the served simulator for the time."""
    monkeypatch.setattr(RemoteClock, "now", lambda _: lab.simulator.clock.now())


def only(lab, served, *units):
    """The served bench, with these of its units."""
    data = yaml.safe_load(served.read_text("utf-8"))
    data |= {"units": {unit: data["units"][unit] for unit in units}, "roles": {}}
    return lab.write("bench.yaml", data)


def mistype_one_figure(lab):
    """The simulator keeps the shipped figures, so it now differs from the lab's file."""
    text = (ROOT / "instruments/5730A.yaml").read_text("utf-8")
    (line,) = (each for each in text.splitlines() if each.endswith("3.5 ppm + 2.5 µV"))
    sheet = yaml.safe_load(text.replace(line, line.replace("3.5 ppm", "2.5 ppm")))
    for name in ("ac_voltage", "ac_current", "dc_current"):  # they would only take time
        sheet["sources"][name]["accuracy"] = []
    lab.write("instruments/5730A.yaml", sheet)


def test_a_simulated_bench_has_no_finding_and_no_output_goes_on(lab):
    units = {name: {"model": name} for name in ("5522A", "34401A", "34461A", "keithley-2000")}
    found = cli_json("commission", "--bench", lab.bench(units=units))
    assert (found["findings"], found["written"]) == ([], [])
    assert lab.simulator.controls.state()["times on"] == 0
    states = {table["source"]: table["state"] for table in found["tables"]}
    assert states["Fluke 5730A DC voltage, 95 %, from memory"] == "agrees"
    assert "> OPER" not in Path(found["trace"]).read_text("utf-8")
    assert "0 findings" in Path(found["report"]).read_text("utf-8")


def test_one_differing_figure_is_named_and_no_other(lab, served):
    mistype_one_figure(lab)
    found = cli_json("commission", "--bench", only(lab, served, "5730A"), status=1)
    (finding,) = found["findings"]
    assert finding["what"] == "the limit of DC voltage, 11 V range, 365 days, 95 %"
    assert ("2.5 ppm + 2.5 µV" in finding["expected"], finding["found"]) == (True, "10.55 µV")
    trace = Path(found["trace"]).read_text("utf-8").splitlines()
    stored = [
        line.partition("> ")[2] for line in trace if "> CAL_CONF " in line or "> CAL_INTV " in line
    ]
    assert [each for each in stored if "CONF" in each][-1] == "CAL_CONF CONF95"
    assert [each for each in stored if "INTV" in each][-1] == "CAL_INTV 365"


def test_it_goes_on_past_each_mismatch(lab, served):
    text = (ROOT / "instruments/5500A.yaml").read_text("utf-8")
    lab.write(
        "instruments/5500A.yaml", text.replace("DC33V,", "DC30V,").replace("C11NF,", "C10NF,")
    )
    found = cli_json("commission", "--bench", only(lab, served, "5500A"), status=1)["findings"]
    assert {each["expected"] for each in found} == {"DC30V", "C10NF"}


def test_a_real_unit_gets_its_own_file_and_only_once(lab, served, monkeypatch):
    bench = only(lab, served, "5500A")
    data = yaml.safe_load(bench.read_text("utf-8"))
    lab.write("bench.yaml", {k: v for k, v in data.items() if k not in ("simulated", "simulator")})
    monkeypatch.setattr(
        commission, "connect", lambda e, _: nullcontext(Connection(e, lab.simulator.clock))
    )
    assert cli_json("commission")["written"] == []
    monkeypatch.setattr(commission, "may_be_simulator", lambda _: False)
    (written,) = map(Path, cli_json("commission")["written"])
    before, sheet = written.read_bytes(), load_equipment(bench).instruments["5500A"]
    table = sheet.sources["dc_voltage"].accuracy[0]
    assert (table.checked, "serial number 5500001" in table.source) == (True, True)
    assert not sheet.sources["frequency"].accuracy[0].checked
    assert (cli_json("commission")["written"], written.read_bytes()) == ([], before)


@pytest.mark.parametrize("quirk", ["no-uncert", "uncert-when-on"])
def test_a_unit_that_does_not_say_is_not_checked(lab, quirk):
    bench = {"lab": {"name": "Example"}, "units": {"5730A": {"model": "5730A"}}}
    bench = lab.write("b.yaml", bench | {"simulation": {"start": START, "quirks": quirk}})
    assert {t["state"] for t in cli_json("commission", "--bench", bench)["tables"]} == {
        "not checked"
    }


def test_a_run_records_the_calibrators_own_limit_and_objects_to_a_wider_one(lab, served):
    record = lab.run("dc-voltage", "10 V", bench=served)
    assert record.status == "complete", record.end
    (own,) = record.of_kind(entries.OwnLimitEntry)
    assert (own.days, own.confidence, own.limit, own.in_file) == (
        365,
        0.95,
        approx(37.5e-6),
        approx(37.5e-6),
    )
    mistype_one_figure(lab)
    record = lab.run("dc-voltage", "10 V", bench=served)
    assert (record.status, record.points) == ("fault", [])
    assert "its file has only 27.5 µV" in record.end.cause

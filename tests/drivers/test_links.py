"""Each kind of link, against the simulator on loopback."""

import re

import pytest
from support import cli, cli_json

from calrunner.definitions.loading import load_equipment
from calrunner.records import entries

LINKS = {
    "prologix": {"5730A": "prologix", "3458A": "prologix"},
    "socket": {"5730A": "socket"},
    "serial 5730A": {"5730A": "serial"},
    "serial 5500A": {"5500A": "serial"},
}


def linked(lab, links):
    return lab.bench({"truth": {unit: {"link": link} for unit, link in links.items()}})


@pytest.mark.parametrize("name", LINKS)
def test_a_run_gives_the_same_result_over_every_link(lab, name):
    source, *_ = LINKS[name]
    arguments = {"use": {"reference": source}}
    (expected,) = lab.run("dc-voltage", "-1 V", bench=lab.bench(), **arguments).points
    record = lab.run("dc-voltage", "-1 V", bench=linked(lab, LINKS[name]), **arguments)
    assert (record.points, record.of_kind(entries.FaultEntry)) == ([expected], [])
    lab.assert_safe()


def test_a_waveform_comes_whole_through_a_prologix_adapter(lab):
    bench = linked(lab, {"scope-1": "prologix", "scope-2": "prologix"})
    lab.procedure("attenuator", readings=2)
    (point,) = lab.run("attenuator", "6.5 kV", bench=bench).points
    assert point.value == pytest.approx(10931, rel=0.02)


@pytest.mark.parametrize("name", LINKS)
@pytest.mark.parametrize("kind", ["late", "drop"])
def test_every_link_gets_back_in_step(lab, name, kind):
    source, *_ = LINKS[name]
    bench, fault = linked(lab, LINKS[name]), f"{kind}@40:{source}"
    record = lab.run("dc-voltage", "1 V", bench=bench, use={"reference": source}, faults=[fault])
    assert (record.status, len(record.of_kind(entries.FaultEntry))) == ("complete", 1)
    assert record.points[0].error == pytest.approx(0, abs=1e-7)
    lab.assert_safe()


def test_a_missing_backend_says_what_to_install(lab):
    units = {"meter": {"model": "3458A", "address": "GPIB0::22::INSTR"}}
    bench = {"lab": {"name": "Example"}, "units": units, "visa": str(lab.folder / "no-visa.dll")}
    result = cli("identify", "--bench", lab.write("real.yaml", bench))
    assert result.exit_code == 3
    assert "install NI-VISA" in result.stderr


def test_identify_names_each_instrument_and_the_one_that_is_wrong(lab, served):
    replies = {u["unit"]: u["reply"] for u in cli_json("identify", "--bench", served)["units"]}
    assert replies["3458A"] == "HP3458A"
    assert replies["5730A"].startswith("FLUKE,5730A,5730001")

    address = load_equipment(served).bench.units["5500A"].address
    units = {"5730A": {"model": "5730A", "address": address}}
    wrong = lab.write("wrong.yaml", {"lab": {"name": "Example"}, "units": units})
    (unit,) = cli_json("identify", "--bench", wrong, status=3)["units"]
    assert "5500A" in unit["problem"]


def test_one_silent_source_does_not_keep_another_live(lab):
    bench = lab.bench({"faults": [{"kind": "mute", "unit": "5730A"}]})
    result = cli("standby", "--bench", bench)
    assert result.exit_code == 3
    assert re.search(r"5500A .* standby", result.stdout)
    assert "STANDBY NOT CONFIRMED" in result.stderr


def test_the_trace_holds_the_conversation(lab):
    trace = lab.folder / "trace.txt"
    cli("run", "dc-voltage", "--sim", "--yes", "--points", "1 V", "--trace", trace)
    lines = [line.split(" ", 1)[1] for line in trace.read_text().splitlines()]
    assert {"5730A > *IDN?", "5730A > OPER", "3458A > ID?"} <= set(lines)
    assert any(line.startswith("3458A < HP3458A") for line in lines)

"""Settings and addresses are fitted to each driver in the plan, before anything is touched."""

import pytest
from support import cli, cli_json, run_with_driver

from calrunner import InputError


def with_settings(lab, procedure, function, **settings):
    roles = {"reference": {"source": function}, "dut": {"meter": function, "settings": settings}}
    lab.procedure(procedure, roles=roles)


@pytest.mark.parametrize(
    ("settings", "point", "cause"),
    [
        ({"termination": "50 Ω"}, "4.5 V", "at most 1 V a division at 50 Ω"),
        ({"termination": "75 Ω"}, "0.3 V", "50 Ω or none"),
        ({"averages": 20}, "3 V", "power of two"),
        ({"timebase": "5 ms"}, "3 V", "steps of 1, 2 and 4"),
    ],
)
def test_what_the_oscilloscope_cannot_take(lab, settings, point, cause):
    with_settings(lab, "scope-dc-gain", "dc_voltage", **settings)
    supply = {
        "like": "5730A",
        "sources": {"dc_voltage": {"ranges": "11 V", "accuracy": [], "temperature": []}},
    }
    lab.write("instruments/5730A.yaml", supply)
    (problem,) = lab.plan("scope-dc-gain", point).problems
    assert cause in problem


def test_what_the_meter_cannot_take(lab):
    with_settings(lab, "dc-voltage", "dc_voltage", nplc=2000)
    assert "nplc is at most 1000" in lab.plan("dc-voltage", "1 V").problems[0]


@pytest.mark.parametrize("settings", [{"options": {"range": "100 V"}}, {"averages": 4}], ids=str)
def test_a_setting_that_the_driver_lacks_is_named(lab, settings):
    with_settings(lab, "dc-voltage", "dc_voltage", **settings)
    ran = cli("run", "dc-voltage", "--sim", "--points", "1 V", "--yes")
    assert ran.exit_code == 0
    assert f"has no setting '{next(iter(settings))}', so it is not applied" in ran.stderr


def test_a_meter_that_is_worked_by_hand_takes_any_released_procedure(lab):
    with_settings(lab, "ammeter-digital", "dc_current", nplc=10)
    record = lab.run("ammeter-digital", "25 mA")
    assert record.verdict == "pass"
    assert any("'nplc' is left to the operator" in text for text in record.plan.warnings)


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"nplx": 1}, "unknown key 'nplx'; did you mean 'nplc'"), ({"averages": "x"}, "whole number")],
)
def test_a_slip_in_a_setting_has_its_line(lab, settings, message):
    with_settings(lab, "dc-voltage", "dc_voltage", **settings)
    with pytest.raises(InputError, match=rf"dc-voltage.yaml:\d+: .*{message}"):
        lab.plan("dc-voltage", "1 V")


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("GPIB0:22", "not a VISA address"),
        ("GPIB0::99::INSTR", "not a VISA address"),
        ("GPIB0::twenty::INSTR", "not a VISA address"),
        ("ASRL3::INSTR", "needs GPIB or VXI-11"),
    ],
)
def test_an_address_that_cannot_work(lab, served, address, cause):
    text = served.read_text("utf-8").replace("simulated: true", "").replace("simulator:", "#")
    meter = next(line for line in text.splitlines() if "gpib0,22" in line)
    bench = lab.write("real.yaml", text.replace(meter, f"    address: {address}"))
    (problem,) = cli_json("plan", "dc-voltage", "--bench", bench, "--points", "1 V", status=2)[
        "problems"
    ]
    assert cause in problem
    assert "real.yaml:" in problem


OWN_DRIVER = """
from pydantic import BaseModel
from calrunner import Driver, Reading

class ExampleMeter(Driver):
    identity = "DMM-1"

    class declared_settings(BaseModel):
        aperture: float = 1.0

    def configure(self, setup):
        self.link.write(f"APER {setup.settings.aperture}")

    def arm(self):
        pass

    def read(self, setup):
        return Reading(self.link.query_number("FETC?"), "")
"""


def test_a_labs_driver_declares_settings_of_its_own(lab, served, monkeypatch):
    function = {
        "ranges": {"range": "10 V", "resolution": "1 µV"},
        "accuracy": {"source": "example", "limit": "1 %"},
    }
    meter = {
        "model": "DMM-1",
        "driver": "example-meter",
        "warm_up": "0 s",
        "measures": {"dc_voltage": function},
    }
    lab.write("instruments/DMM-1.yaml", meter | {"ports": {"input": {"terminals": ["HI", "LO"]}}})
    with_settings(lab, "dc-voltage", "dc_voltage", aperture="0.2", nplc=100)
    result, heard = run_with_driver(lab, served, monkeypatch, "declaring_meter", OWN_DRIVER)
    assert (result["verdict"], "APER 0.2" in heard) == ("pass", True)

"""A simulated Fluke's remote state and limits, as its Operators Manual describes them."""

from contextlib import ExitStack

import pytest
import pyvisa

from calrunner.definitions.loading import load_equipment
from calrunner.simulator.server import Simulator

REMOTE_BIT = 1 << 11


@pytest.fixture
def connect(lab):
    """Gives the controls of a bench with one calibrator, and a plain pyvisa link to that."""
    with ExitStack() as stack:

        def connect(model, link, faults=()):
            simulation = {"truth": {model: {"link": link}}, "faults": list(faults)}
            bench = lab.bench(simulation, units={"5522A": {"model": "5522A"}})
            simulator = stack.enter_context(Simulator(load_equipment(bench)))
            address = simulator.equipment.bench.units[model].address
            source = stack.enter_context(pyvisa.ResourceManager("@py").open_resource(address))
            source.timeout, source.read_termination = 60_000, "\n"
            return simulator.controls, source

        yield connect


def test_stby_is_dead_in_remote_and_works_after_local(connect):
    controls, source = connect("5730A", "vxi11")
    source.query("OUT 10 V;OPER;*OPC?")
    controls.press("5730A", "STBY")
    assert controls.state()["live"] == ["5730A"]
    controls.press("5730A", "LOCAL")
    controls.press("5730A", "STBY")
    assert controls.state()["live"] == []


def test_being_addressed_on_gpib_restores_remote(connect):
    controls, source = connect("5522A", "vxi11")
    assert not controls.panel("5522A")["remote"]
    source.query("*IDN?")
    controls.press("5522A", "LOCAL")
    assert not controls.panel("5522A")["remote"]
    assert int(source.query("ISR?")) & REMOTE_BIT


@pytest.mark.parametrize(("model", "live"), [("5522A", ["5522A"]), ("5730A", [])])
def test_in_local_a_552xa_obeys_and_a_5730a_does_not(connect, model, live):
    controls, source = connect(model, "socket")
    assert not int(source.query("OUT 10 V;OPER;ISR?")) & REMOTE_BIT
    assert controls.state()["live"] == live


def test_lockout_disables_the_local_key_too(connect):
    controls, source = connect("5730A", "socket")
    source.query("LOCKOUT;*OPC?")
    controls.press("5730A", "LOCAL")
    assert int(source.query("ISR?")) & REMOTE_BIT
    assert not int(source.query("LOCAL;ISR?")) & REMOTE_BIT


def test_no_limit_can_be_entered_in_remote(connect):
    controls, source = connect("5730A", "vxi11")
    source.query("*IDN?")
    controls.enter_limits("5730A", "V", 50, -20)
    assert source.query_ascii_values("LIMIT?")[:2] == [1100, -1100]


@pytest.mark.parametrize(("model", "volts"), [("5522A", [50, -20]), ("5730A", [1100, -1100])])
@pytest.mark.parametrize("event", ["reset", "power-cycle"])
def test_a_552xa_stores_its_limits_and_a_5730a_loses_them(connect, model, volts, event):
    faults = [{"kind": "power-cycle", "at": 2}] if event == "power-cycle" else []
    controls, source = connect(model, "vxi11", faults)
    controls.enter_limits(model, "V", 50, -20)
    assert source.query_ascii_values("LIMIT?")[:2] == [50, -20]
    source.write("*RST" if event == "reset" else "*CLS")
    assert source.query_ascii_values("LIMIT?")[:2] == volts

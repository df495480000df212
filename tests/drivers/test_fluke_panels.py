"""A person at a Fluke's panel: its keys, and the limits that they set there."""

from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

import pytest
import pyvisa
from pyvisa.constants import RENLineOperation
from support import START, at_reading, cli, cli_json

from calrunner import BenchFault, Setup
from calrunner.definitions.loading import load_equipment
from calrunner.drivers import transports
from calrunner.drivers.registry import close_drivers, make_drivers
from calrunner.jobs.connection import SimulatorOptions
from calrunner.jobs.served_simulator import served_simulator
from calrunner.records import entries
from calrunner.safety.standby import alarm_text
from calrunner.simulator.instruments.fluke_models import SimulatedFluke5730A
from calrunner.simulator.remote import RemoteClock
from calrunner.simulator.server import Simulator

LINKS = ["vxi11", "prologix", "socket", "serial"]
CERTIFICATE = {"number": "1", "issuer": "Example", "date": "2026-01-01", "due": "2027-01-01"}
CERTIFICATE |= {"uncertainty": [{"expanded": "1 ppm", "k": 2}]}
LIMITS = {"V": [50, -20], "A": [0.1, -0.05]}


def bench_with(lab, model, link="vxi11", meter="3458A", **simulation):
    """One calibrator, called `source`, and one meter."""
    units = {"source": {"model": model, "certificate": CERTIFICATE}}
    roles = {"reference": "source"}
    if meter:
        units["meter"] = {"model": meter}
        roles["dut"] = "meter"
    simulation |= {"start": START, "truth": {"source": {"link": link}}}
    bench = {"lab": {"name": "Example"}, "units": units, "roles": roles, "simulation": simulation}
    return lab.write("two.yaml", bench)


@pytest.fixture
def serve(lab, monkeypatch):
    """Gives the file and the controls of a bench that outlives each command."""
    monkeypatch.setattr(RemoteClock, "now", lambda _: lab.simulator.clock.now())
    with ExitStack() as stack:

        def serve(*arguments, **simulation):
            equipment = load_equipment(bench_with(lab, *arguments, **simulation))
            path = lab.folder / "served.yaml"
            served = served_simulator(equipment, SimulatorOptions(), path)
            lab.simulator = stack.enter_context(served)
            return path, lab.simulator.controls

        yield serve


@contextmanager
def driven(lab, model="5730A", link="vxi11", **simulation):
    """The driver of a calibrator on which LIMITS have been entered, and the controls."""
    with Simulator(load_equipment(bench_with(lab, model, link, None, **simulation))) as simulator:
        enter(simulator.controls, LIMITS)
        drivers = make_drivers(simulator.equipment, ["source"], simulator.clock)
        try:
            yield drivers["source"], simulator.controls
        finally:
            close_drivers(drivers.values())


def enter(controls, limits):
    controls.press("source", "LOCAL")
    for symbol, (positive, negative) in limits.items():
        controls.enter_limits("source", symbol, positive, negative)


def power_cycle(controls):
    controls._devices["source"].power_cycle()


def volts(value):
    return Setup("dc_voltage", "V", value, 0.0, 220, 220, 1e-5)


def sent(trace):
    lines = trace.read_text("utf-8").splitlines()
    return [line.partition(" source > ")[2] for line in lines if " source > " in line]


def levels(record):
    return [each.level for each in record.of_kind(entries.OutputEntry) if each.state == "live"]


# The keys


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize("model", ["5500A", "5730A"])
def test_a_run_leaves_the_calibrator_in_local(lab, model, link):
    trace = lab.folder / "trace.txt"
    record = lab.run(
        "dc-voltage", "1 V", bench=bench_with(lab, model, link), options={"trace": trace}
    )
    assert (record.status, record.of_kind(entries.FaultEntry)) == ("complete", [])
    assert not lab.simulator.controls.panel("source")["remote"]
    assert "LOCKOUT" not in sent(trace)


@pytest.mark.parametrize("link", LINKS)
@pytest.mark.parametrize("command", ["identify", "standby"])
def test_a_small_job_leaves_the_calibrator_in_local(lab, command, link):
    assert cli(command, "--bench", bench_with(lab, "5730A", link)).exit_code == 0
    assert not lab.simulator.controls.panel("source")["remote"]


def test_each_calibrator_behind_one_adapter_is_left_in_local(lab):
    truth = {unit: {"link": "prologix"} for unit in ("5500A", "5730A", "3458A")}
    assert cli("identify", "--bench", lab.bench({"truth": truth})).exit_code == 0
    for unit in ("5500A", "5730A"):
        assert not lab.simulator.controls.panel(unit)["remote"]


def test_a_552xa_on_rs232_is_never_put_in_remote_so_stby_alone_stops_it(lab, monkeypatch):
    at_reading(monkeypatch, 2, lambda: lab.simulator.controls.press("source", "STBY"))
    trace = lab.folder / "trace.txt"
    bench = bench_with(lab, "5522A", "serial")
    record = lab.run("dc-voltage", "10 V", bench=bench, options={"trace": trace})
    assert "someone else may have switched it off" in record.end.cause
    assert "REMOTE" not in sent(trace)


@pytest.mark.parametrize("link", ["vxi11", "socket"])
@pytest.mark.parametrize(("keys", "status"), [("STBY", "complete"), ("LOCAL STBY", "fault")])
def test_it_takes_local_and_then_stby_to_stop_a_run(lab, monkeypatch, link, keys, status):
    def press_keys():
        for key in keys.split():
            lab.simulator.controls.press("source", key)

    at_reading(monkeypatch, 2, press_keys)
    record = lab.run("dc-voltage", "10 V", bench=bench_with(lab, "5730A", link))
    assert (record.status, levels(record)) == (status, ["1 V", "10 V"])
    lab.assert_safe()


@pytest.mark.parametrize("link", LINKS)
def test_the_panel_works_while_the_ohms_zero_prompt_waits(lab, link):
    seen = []

    def look(prompt):
        if "ohms zero" in prompt.text:
            seen.append(lab.simulator.controls.panel("source")["remote"])
            assert "Local, then STBY" in prompt.text

    procedure = {"like": "resistance", "roles": {"reference": {"settings": {"ohms_zero": True}}}}
    bench = bench_with(lab, "5522A", link)
    record = lab.run(lab.write("zeroed.yaml", procedure), "10 kΩ 4-wire", bench=bench, script=look)
    assert (seen, record.status, record.of_kind(entries.FaultEntry)) == ([False], "complete", [])


def test_a_5730a_on_a_stream_is_put_back_in_remote_after_its_panel_was_used(lab):
    with driven(lab, link="socket") as (source, controls):
        source.reset()
        source.go_to_local()
        source.apply(volts(10))
        controls.press("source", "LOCAL")
        source.operate()
        assert controls.state()["live"] == ["source"]


@pytest.mark.parametrize(("model", "link"), [("5522A", "serial"), ("5730A", "vxi11")])
def test_an_output_that_was_changed_on_the_panel_is_not_switched_on(lab, model, link):
    with driven(lab, model, link) as (source, controls):
        source.reset()
        source.apply(volts(1))
        controls.set_output("source", "dc_voltage", 40, 0, False)
        with pytest.raises(BenchFault, match=r"not 1 V.*its panel"):
            source.operate()
        assert controls.state()["times on"] == 0


@pytest.mark.parametrize("link", ["serial", "vxi11", "prologix"])
def test_a_live_output_that_was_changed_on_the_panel_spoils_the_reading(lab, link):
    with driven(lab, "5522A", link) as (source, controls):
        source.reset()
        source.apply(volts(1))
        source.operate()
        source.step_to(volts(1.1))
        controls.press("source", "LOCAL")
        controls.set_output("source", "dc_voltage", 1.2, 0, True)
        with pytest.raises(BenchFault, match="its panel"):
            source.verify()


def test_a_link_that_cannot_go_to_local_fails_nothing(lab, monkeypatch):
    def refuse(*_):
        raise pyvisa.VisaIOError(pyvisa.constants.StatusCode.error_nonsupported_operation)

    monkeypatch.setattr(transports.Visa, "go_to_local", refuse)
    procedure = {"like": "resistance", "roles": {"reference": {"settings": {"ohms_zero": True}}}}
    bench = bench_with(lab, "5522A")
    record = lab.run(lab.write("zeroed.yaml", procedure), "10 kΩ 4-wire", bench=bench)
    assert (record.status, record.of_kind(entries.FaultEntry)) == ("complete", [])
    assert cli("standby", "--bench", bench).exit_code == 0


@pytest.mark.parametrize("library", ["a vendor's", "pyvisa-py"])
def test_a_gpib_card_is_sent_the_go_to_local_that_its_library_has(monkeypatch, library):
    calls = []
    resource = SimpleNamespace(session=1, clear=lambda: None, control_ren=calls.append)
    resource.visalib = SimpleNamespace()
    if library == "pyvisa-py":
        card = SimpleNamespace(ibloc=lambda: calls.append("ibloc"))
        resource.visalib.sessions = {1: SimpleNamespace(interface=card)}
    monkeypatch.setattr(transports, "_open_resource", lambda *_: resource)
    transport = transports.Visa("GPIB0::4::INSTR")
    transport.open()
    transport.go_to_local()
    assert calls == ["ibloc" if library == "pyvisa-py" else RENLineOperation.address_gtl]


def test_the_alarm_names_the_keys_that_work_in_remote():
    assert "press Local, then STBY; or use its power switch" in alarm_text(["Fluke 5730A"])


# The limits


@pytest.mark.parametrize(
    ("model", "link"), [("5730A", "vxi11"), ("5730A", "socket"), ("5522A", "vxi11")]
)
def test_a_point_beyond_a_limit_is_a_fault_that_names_it(lab, serve, model, link):
    bench, controls = serve(model, link)
    enter(controls, LIMITS)
    record = lab.run("dc-voltage", "10 V", "100 V", bench=bench)
    assert (record.status, len(record.points)) == ("fault", 1)
    assert "100 V is beyond the limit of 50 V" in record.end.cause
    assert "100 V" not in levels(record)
    assert controls.panel("source") == {"remote": False, "limits": LIMITS}
    lab.assert_safe()


@pytest.mark.parametrize(
    ("setup", "limit"),
    [
        (volts(-21), "-20 V"),
        (Setup("ac_voltage", "V", 51, 1000, 220, 220, 1e-4), "50 V"),
        (Setup("dc_current", "A", 0.2, 0, 0.22, 0.22, 1e-8), "100 mA"),
    ],
)
def test_each_limit_holds_and_the_limit_itself_is_allowed(lab, setup, limit):
    with driven(lab) as (source, _):
        source.reset()
        source.apply(volts(50))
        source.apply(volts(-20))
        with pytest.raises(BenchFault, match=f"beyond the limit of {limit}"):
            source.apply(setup)


def test_a_limit_that_is_raised_after_the_fault_lets_the_point_be_repeated(lab, serve):
    bench, controls = serve("5730A")
    enter(controls, LIMITS)

    def raise_it(prompt):
        if "beyond the limit" in prompt.text:
            enter(controls, {"V": [120, -20]})

    record = lab.run("dc-voltage", "100 V", bench=bench, script=raise_it)
    assert (record.status, len(record.of_kind(entries.FaultEntry))) == ("complete", 1)
    assert controls.panel("source")["limits"]["V"] == [120, -20]


def test_a_limit_that_is_tightened_just_before_switching_on_holds(lab, serve):
    bench, controls = serve("5730A")

    def tighten(prompt):
        if prompt.kind == "hazard":
            enter(controls, LIMITS)

    record = lab.run("dc-voltage", "100 V", bench=bench, script=tighten)
    assert "beyond the limit of 50 V" in record.end.cause
    assert controls.state()["times on"] == 3  # the lead check of each attempt
    assert controls.panel("source")["limits"] == LIMITS


@pytest.mark.parametrize("link", ["vxi11", "socket"])
def test_a_power_cycle_in_standby_does_not_lift_the_limits(lab, link):
    with driven(lab, link=link) as (source, controls):
        source.reset()
        power_cycle(controls)
        with pytest.raises(BenchFault, match="switched off and on"):
            source.apply(volts(100))
        assert controls.panel("source")["limits"] == LIMITS


def test_limits_are_put_back_when_a_run_ends_straight_after_a_power_cycle(lab):
    with driven(lab) as (source, controls):
        source.reset()
        power_cycle(controls)
    assert controls.panel("source") == {"remote": False, "limits": LIMITS}


@pytest.mark.parametrize("kind", ["timeout", "late", "garbled", "drop", "power-cycle"])
def test_no_fault_at_any_exchange_loses_the_limits(lab, kind):
    def work(source):
        for _ in range(2):
            source.reset()
            source.apply(volts(10))

    with driven(lab) as (source, controls):
        work(source)
        exchanges = controls.state()["exchanges"]
    # Before the first LIMIT?, the fourth exchange, a power cycle leaves nothing to remember.
    for at in range(5 if kind == "power-cycle" else 1, exchanges + 1):
        with driven(lab, faults=[{"kind": kind, "at": at}]) as (source, controls):
            try:
                work(source)
            except BenchFault:
                source.reset()
            with pytest.raises(BenchFault, match=r"limit of 50 V|switched off and on"):
                source.apply(volts(100))
            assert controls.panel("source")["limits"] == LIMITS, at


def test_a_runner_that_dies_straight_after_sending_the_reset_leaves_the_limits(lab, monkeypatch):
    write = transports.Visa.write

    def write_and_die(transport, message):
        write(transport, message)
        if b"*RST" in message:
            raise SystemExit

    monkeypatch.setattr(transports.Visa, "write", write_and_die)
    with driven(lab) as (source, controls):
        with pytest.raises(SystemExit):
            source.reset()
        assert controls.panel("source")["limits"] == LIMITS


def test_the_limits_survive_a_link_that_fails_with_only_the_reset_carried_out(lab, monkeypatch):
    write = transports.Visa.write

    def cut_short(transport, message):
        write(transport, message.partition(b";")[0])
        if b"*RST" in message:
            raise ConnectionResetError

    with driven(lab) as (source, controls):
        with monkeypatch.context() as patch, pytest.raises(BenchFault, match="link failed"):
            patch.setattr(transports.Visa, "write", cut_short)
            source.reset()
        assert controls.panel("source")["limits"]["V"] == [1100, -1100]
        source.reset()
        assert controls.panel("source")["limits"] == LIMITS


def test_limits_that_cannot_be_put_back_are_a_fault_that_names_them(lab, monkeypatch):
    monkeypatch.setattr(SimulatedFluke5730A, "_limit", lambda *_: None)
    with driven(lab) as (source, _):
        for attempt in (source.reset, source.reset, lambda: source.apply(volts(1))):
            with pytest.raises(BenchFault, match="-20 V to 50 V"):
                attempt()


@pytest.mark.parametrize(
    ("entered", "left"),
    [([360, -360], [360, -360]), ([1, -1], [1, -1]), ([1, -360], [1, -2.2])],
)
def test_a_5730a_that_shows_360_amperes_and_will_not_be_set_to_them(lab, entered, left):
    with driven(lab, quirks="amplifier-limit") as (source, controls):
        enter(controls, {"A": entered})
        source.reset()
        source.apply(volts(10))
        assert controls.panel("source")["limits"] == {"V": LIMITS["V"], "A": left}


@pytest.mark.parametrize("model", ["5730A", "5522A"])
def test_commissioning_keeps_the_limits_and_names_each_once(lab, serve, monkeypatch, model):
    monkeypatch.setattr("calrunner.drivers.fluke_5730a._INTERVALS", ("365",))  # only for speed
    bench, controls = serve(model, "vxi11", None)
    enter(controls, {"V": [50, -50]})
    found = cli_json("commission", "--bench", bench, status=1)
    assert {each["what"] for each in found["findings"]} <= {
        "the settings beyond its limit of 50 V",
        "the settings beyond its limit of -50 V",
    }
    panel = controls.panel("source")
    assert (panel["remote"], panel["limits"]["V"]) == (False, [50, -50])
    assert controls.state()["times on"] == 0

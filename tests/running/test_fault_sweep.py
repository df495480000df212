"""Each kind of fault, at every exchange of a short run in turn."""

from datetime import timedelta
from functools import cache
from itertools import cycle

import pytest
from support import START, at_reading, kept

from calrunner.drivers import fluke
from calrunner.drivers.agilent_3458a import Agilent3458A
from calrunner.jobs import runs
from calrunner.records import entries
from calrunner.records.record import read_record
from calrunner.simulator.instruments.fluke_models import SimulatedFluke5500A, SimulatedFluke5730A

KINDS = ["timeout", "late", "garbled", "drop", "overload", "trip", "power-cycle"]
POINTS = {0: pytest.approx(1, rel=1e-5), 1: pytest.approx(5, rel=1e-5)}


def short_run(lab, source, meter="quick"):
    """Two points of two readings, between two instruments and nothing else."""
    certificate = {"number": "1", "issuer": "Example", "date": "2026-01-01", "due": "2027-01-01"}
    bench = {
        "lab": {"name": "Example"},
        "units": {
            "reference": {"model": source, "certificate": certificate},
            "dut": {"model": meter},
        },
        "roles": {"reference": "reference", "dut": "dut"},
        "simulation": {"start": START},
    }
    procedure = {
        "title": "Short",
        "roles": {
            "reference": {"source": "dc_voltage"},
            "dut": {"meter": "dc_voltage", "settings": {"nplc": 1}},
        },
        "readings": 2,
        "discard": 0,
        "model": "error = U_dut - U_ref",
        "inputs": {
            "U_dut": {"read": "dut"},
            "U_ref": {"specification": "reference", "distribution": "rectangular"},
        },
        "tolerance": {"limit": "0.1 %"},
        "steps": [{"connect": {"reference.output": "dut.input"}, "points": ["1 V", "5 V"]}],
    }
    quick = {"like": "3458A", "measures": {"dc_voltage": {"autocal": []}}}
    lab.write("instruments/quick.yaml", quick)
    return lab.write("short.yaml", procedure), lab.write("two.yaml", bench)


def assert_warm(lab, record):
    """No result rests on an instrument that was switched on less than half an hour before."""
    now = lab.simulator.clock.now()
    for unit in ("reference", "dut"):
        on = now - timedelta(seconds=lab.simulator.controls.on_for(unit))
        for result in record.results.values():
            readings = record.attempts[result.point, result.attempt]
            last = max(e.at for e in readings if e.kind == "reading")
            assert not on + timedelta(seconds=1) < last < on + timedelta(minutes=29)


@pytest.mark.parametrize(("kind", "source"), list(zip(KINDS, cycle(["5730A", "5500A"]))))
def test_no_fault_leaves_a_source_live_or_misfiles_a_reading(lab, monkeypatch, kind, source):
    monkeypatch.setattr(runs, "load_definitions", cache(runs.load_definitions))
    for model in (
        SimulatedFluke5500A,
        SimulatedFluke5730A,
    ):  # three polls, where a dozen would show nothing more
        monkeypatch.setattr(model, "settling_time", lambda *_: 0.6)
    procedure, bench = short_run(lab, source)
    assert not lab.run(procedure, bench=bench).of_kind(entries.FaultEntry)
    exchanges, noticed = lab.simulator.controls.state()["exchanges"], 0

    for at in range(1, exchanges + 1):
        lab.records = lab.folder / f"records-{at}"
        record = lab.run(procedure, bench=bench, faults=[f"{kind}@{at}"])
        lab.assert_safe()
        assert lab.person.entries == read_record(record.folder).entries, at
        assert record.status == "complete", (at, record.end)
        assert record.verdict == "pass", at
        for result in record.results.values():
            counted = [e for e in kept(record) if e.point == result.point]
            values = [e.value for e in counted if e.attempt == result.attempt]
            assert values == [POINTS[result.point]] * 2, at
        for reading in kept(record):  # a spoilt attempt may hold nothing, but no other point's
            assert reading.value in (None, 0, POINTS[reading.point]), at
        if kind == "power-cycle":
            assert_warm(lab, record)
        noticed += bool(record.of_kind(entries.FaultEntry))
    assert noticed >= 10


@pytest.mark.parametrize("kind", KINDS)
def test_no_fault_misfiles_a_waveform(lab, monkeypatch, kind):
    """At every exchange with the oscilloscope. Its calibrator's are swept above."""
    monkeypatch.setattr(runs, "load_definitions", cache(runs.load_definitions))
    monkeypatch.setattr(SimulatedFluke5730A, "settling_time", lambda *_: 0.3)
    procedure, bench = short_run(lab, "5730A", "TDS3052B")
    assert not lab.run(procedure, "1 V", bench=bench).of_kind(entries.FaultEntry)
    exchanges, noticed = lab.simulator.controls.state()["exchanges with"]["dut"], 0

    for at in range(1, exchanges + 1):
        lab.records = lab.folder / f"records-{at}"
        record = lab.run(procedure, "1 V", bench=bench, faults=[f"{kind}@{at}:dut"])
        lab.assert_safe()
        assert record.status == "complete", (at, record.end)
        assert record.points[0].readings["U_dut"] == [pytest.approx(1, rel=0.01)] * 2, at
        noticed += bool(record.of_kind(entries.FaultEntry) + record.of_kind(entries.LeftOutEntry))
    assert noticed >= 10


def test_a_fault_of_the_link_does_not_hide_that_someone_switched_the_source_off(lab, monkeypatch):
    def switch_off_unseen():
        lab.simulator.controls.switch_off("5730A")
        monkeypatch.setattr(Agilent3458A, "arm", lambda self: self.link.query("NO REPLY"))

    at_reading(monkeypatch, 2, switch_off_unseen)
    monkeypatch.setattr(SimulatedFluke5730A, "settling_time", lambda *_: 0.3)
    verify = fluke.FlukeCalibrator.verify
    calls = iter(range(1000))
    # The check after that very reading comes too early to see it.
    monkeypatch.setattr(
        fluke.FlukeCalibrator, "verify", lambda self: next(calls) == 5 or verify(self)
    )
    record = lab.run("dc-voltage", "100 V")
    (fault,) = record.of_kind(entries.FaultEntry)
    assert "no reply" in fault.text
    assert (fault.transient, record.status) == (False, "fault")


def test_no_fault_harms_a_run_of_several_sections(lab, monkeypatch):
    """The kinds take turns, so that each exchange meets one."""
    monkeypatch.setattr(runs, "load_definitions", cache(runs.load_definitions))
    monkeypatch.setattr(SimulatedFluke5500A, "settling_time", lambda *_: 0.3)
    sections = [{"points": "33 V"}, {"check": "Does it beep?", "apply": "25 Ω"}, {"points": "3 A"}]
    procedure = lab.write("short.yaml", {"title": "Short", "for": "87V", "sections": sections})
    bench = {"like": "workshop", "simulation": {"start": START}}
    bench = lab.write("b.yaml", bench)
    lab.run(procedure, bench=bench)
    exchanges = lab.simulator.controls.state()["exchanges"]
    for at, kind in zip(range(1, exchanges + 1), cycle(KINDS)):
        lab.records = lab.folder / f"records-{at}"
        record = lab.run(procedure, bench=bench, faults=[f"{kind}@{at}"])
        lab.assert_safe()
        assert (record.status, record.verdict) == ("complete", "pass"), (kind, at, record.end)
        assert [point.indicated for point in record.points] == [33, 3], (kind, at)

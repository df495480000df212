"""The drivers hold whichever way a real unit behaves."""

import pytest
from pytest import approx
from support import START, cli, cli_json

from calrunner.drivers.agilent_3458a import ACAL_CODE
from calrunner.records import entries

OHMS = ("resistance", "10 kΩ 4-wire"), {}
WITH_5500A = ("dc-voltage", "10 V"), {"use": {"reference": "5500A"}}
RUNS = {
    "waits-for-trigger": (("scope-dc-gain", "3 V"), {}),
    "moves-trigger": (("scope-dc-gain", "3 V"), {}),
    "leaves-termination": (("attenuator", "6.5 kV"), {}),
    "late-operate": WITH_5500A,
    "late-sense": OHMS,
    "rounded-adjout": OHMS,
    "odd-ontime": WITH_5500A,
    "no-uncert": WITH_5500A,
    "uncert-when-on": OHMS,
    "many-clients": OHMS,
    "saves-address": OHMS,
}


@pytest.mark.parametrize("quirk", RUNS)
def test_a_quirk_changes_no_result(lab, quirk):
    arguments, options = RUNS[quirk]
    link = "prologix" if quirk in ("many-clients", "saves-address") else "vxi11"
    truth = {unit: {"link": link} for unit in ("5730A", "3458A")}
    values = []
    for quirks in ([], [quirk]):
        record = lab.run(*arguments, bench=lab.bench({"quirks": quirks, "truth": truth}), **options)
        assert (record.status, record.of_kind(entries.FaultEntry)) == ("complete", [])
        assert lab.simulator.prologix.eeprom_writes == 0
        lab.assert_safe()
        values.append(record.points[0])
    assert values[1].value == approx(values[0].value, abs=values[0].U / 10)


def test_a_termination_that_an_overload_switched_off_is_noticed(lab):
    bench = lab.bench({"quirks": ["leaves-termination"]})
    record = lab.run("attenuator", "6.5 kV", bench=bench, faults=["clipped-shot@3"])
    assert "not FIFTY" in record.of_kind(entries.FaultEntry)[0].text
    assert record.points[0].value == approx(
        lab.run("attenuator", "6.5 kV", bench=lab.bench()).points[0].value, rel=1e-3
    )


def test_a_meter_that_wants_calibrating_is_objected_to_until_a_reason_is_given(lab):
    run = "run", "dc-voltage", "--points", "10 V", "--yes", "--bench"
    damaged = lab.bench({"truth": {"3458A": {"quirks": "calibration-required"}}})
    first = cli_json(*run, damaged, status=3)
    assert (first["points"], "CALIBRATION REQUIRED" in first["cause"]) == ([], True)
    silent = lab.bench()  # it has said so once, and says no more
    assert "CALIBRATION REQUIRED" in cli_json(*run, silent, status=3)["cause"]
    (deviation,) = cli_json(*run, silent, "--reason", "it has been recalibrated")["deviations"]
    assert "CALIBRATION REQUIRED" in deviation["condition"]
    assert cli_json(*run, silent)["deviations"] == []


def test_the_code_of_a_secured_acal_is_in_no_record_or_trace(lab, monkeypatch):
    bench = lab.bench({"quirks": "secured-acal"})
    run = "run", "dc-voltage", "--points", "10 V", "--yes", "--bench", bench, "--trace", "trace.txt"
    assert ACAL_CODE in cli_json(*run, status=3)["cause"]
    monkeypatch.setenv(ACAL_CODE, "3458")
    assert cli(*run).exit_code == 0
    kept = [lab.folder / "trace.txt", *lab.records.glob("*/journal.jsonl")]
    assert not any(b"DCV,3458" in path.read_bytes() for path in kept)
    assert b"ACAL DCV,***" in kept[0].read_bytes()


def test_ac_at_frequencies_whose_band_has_no_whole_edges(lab):
    record = lab.run("ac-voltage", *(f"1 V {hertz} Hz" for hertz in (12, 21, 47, 57)))
    assert (record.status, record.of_kind(entries.FaultEntry)) == ("complete", [])


def test_a_megohm_does_not_wait_for_the_delay_of_a_lower_range(lab):
    record = lab.run("resistance", "100 kΩ 4-wire", "1 MΩ 4-wire")
    times = [entry.at for entry in record.of_kind(entries.ReadingEntry) if entry.point == 1]
    assert (times[-1] - times[-2]).total_seconds() == approx(5, abs=0.5)  # of virtual time


def test_a_zero_on_synchronous_ac_is_refused(lab):
    lab.write("zeroed.yaml", {"like": "ac-voltage", "roles": {"dut": {"settings": {"zero": True}}}})
    assert (
        "never ends"
        in lab.plan("zeroed.yaml", "1 V 1 kHz", bench=lab.bench({"start": START})).problems[0]
    )

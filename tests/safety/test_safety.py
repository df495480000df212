"""ManualControls, leads and high voltage; and every way out of a run, within one process."""

import errno
import os

import pytest
from support import Person, at_reading, cli, eventually, in_turn, kept

from calrunner.drivers.fluke_5500a import Fluke5500A
from calrunner.errors import CalrunnerError
from calrunner.records import entries
from calrunner.records.record import read_record
from calrunner.running import sequence
from calrunner.running.operator import Prompt, Unattended
from calrunner.safety.standby import ALARM_FILE
from calrunner.safety.stop import Stop


def levels(record):
    return [entry.level for entry in record.of_kind(entries.OutputEntry) if entry.state == "live"]


def test_no_source_is_live_at_a_prompt_that_needs_hands(lab):
    live = []

    def look(prompt):
        if prompt.kind in ("connect", "decision", "hazard"):
            live.append(lab.simulator.controls.state()["live"])

    lab.run("dc-current-shunt", "1 mA", "1 A", "11 A", script=look, faults=["open@2"])
    assert len(live) > 4
    assert not any(live)


def test_each_hazardous_point_has_its_own_confirmation_after_a_low_level_check(lab):
    record = lab.run("dc-voltage", "1000 V", "10 V", "-100 V")
    assert levels(record) == ["1 V", "1 kV", "10 V", "-100 V"]
    assert [prompt.setup.value for prompt in lab.person.asked("hazard")] == [1000, -100]


def test_a_refused_hazard_is_never_switched_on(lab):
    record = lab.run("dc-voltage", "1000 V", script=in_turn("hazard", "", "y", "stop"))
    assert (record.status, levels(record)) == ("stopped", ["1 V"])


@pytest.mark.parametrize("kind", ["connect", "hazard", "set range", "switch on", "decision"])
def test_yes_on_real_hardware_still_asks_about_hands_and_danger(kind):
    person = Person(lambda _: "stop")
    assert Unattended(person).ask(Prompt(kind, "?", ("done", "stop"), "done"), bool).text == "stop"
    assert Unattended(person).ask(Prompt("question", "?", ("yes", "no"), "yes"), bool).automatic


@pytest.mark.parametrize(
    ("fault", "cause"), [("open", "a lead is open"), ("reversed", "the leads are reversed")]
)
def test_bad_leads_are_caught_at_a_low_level_and_not_blamed_on_the_unit(lab, fault, cause):
    record = lab.run("dc-voltage", "1000 V", faults=[fault])
    assert cause in record.of_kind(entries.FaultEntry)[0].text
    assert levels(record) == ["1 V", "1 V", "1 kV"]
    assert record.verdict == "pass"


def test_a_skipped_point_leaves_the_run_incomplete_until_it_is_resumed(lab):
    record = lab.run(
        "dc-voltage", "1 V", "2 V", faults=["open"], script=in_turn("decision", "skip")
    )
    assert (record.status, record.verdict) == ("incomplete", None)
    assert [step.label for step in record.unfinished] == ["1 V"]
    assert [point.label for point in lab.resume(record).points] == ["1 V", "2 V"]


def test_a_failed_point_can_be_repeated_and_both_attempts_stay(lab):
    bench = lab.bench({"truth": {"3458A": {"flaws": {"dc_voltage": {"gain": "100 ppm"}}}}})
    left = ["repeat"]
    record = lab.run(
        "dc-voltage",
        "1 V",
        bench=bench,
        script=lambda prompt: left.pop() if left and "did not pass" in prompt.text else None,
    )
    assert [entry.attempt for entry in record.of_kind(entries.ResultEntry)] == [1, 2]
    assert (len(kept(record)), record.verdict) == (20, "fail")


def test_a_silent_meter_is_retried_a_bounded_number_of_times_and_named(lab):
    record = lab.run("dc-voltage", "1 V", faults=["mute@60:3458A"])
    assert (record.status, record.verdict) == ("fault", None)
    assert len(record.of_kind(entries.FaultEntry)) == 3
    for part in ("3458A", "127.0.0.1", "after '", "What to try"):
        assert part in record.end.cause
    lab.assert_safe()


def test_a_silent_source_raises_the_alarm(lab):
    arguments = "dc-voltage", "--sim", "--yes", "--points", "100 V"
    result = cli("run", *arguments, "--fault", "mute@45:5730A")
    assert result.exit_code == 3
    assert lab.simulator.controls.state()["live"] == ["5730A"]
    assert "STANDBY NOT CONFIRMED" in result.stderr[-800:]
    assert "5730A" in next(lab.records.glob(f"*/{ALARM_FILE}")).read_text(encoding="utf-8")


def test_an_idle_source_that_stays_live_stops_everything(lab, served, monkeypatch):
    lab.simulator.controls.set_output("5500A", "dc_voltage", 100, 0, True)
    monkeypatch.setattr(Fluke5500A, "standby", lambda self: self.link.wait_until(bool, 0, "stop"))
    record = lab.run("dc-voltage", "1 V", bench=served)
    assert (record.status, record.end.unconfirmed) == ("fault", ["Fluke 5500A"])
    assert lab.person.prompts == []
    eventually(lambda: not lab.simulator.controls.state()["live"])  # the guardian's own try


def test_a_person_vouches_for_an_idle_source_that_does_not_answer(lab):
    assert lab.run("dc-voltage", "1 V", faults=["mute:5500A"]).status == "complete"
    assert "5500A does not answer" in lab.person.prompts[0].text


def test_a_full_disk_ends_in_standby_and_the_run_can_be_finished(lab, monkeypatch):
    def no_space(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        at_reading(patch, 4, lambda: patch.setattr(os, "fsync", no_space))
        with pytest.raises(CalrunnerError, match="cannot be written"):
            lab.run("dc-voltage", "100 V")
    lab.assert_safe()
    record = read_record(next(lab.records.glob("2026*")))
    assert record.status == "interrupted"
    assert lab.resume(record).status == "complete"


def test_a_bug_ends_in_standby_and_is_recorded(lab, monkeypatch):
    at_reading(monkeypatch, 4, lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        lab.run("dc-voltage", "100 V")
    lab.assert_safe()
    assert "internal error" in read_record(next(lab.records.glob("2026*"))).end.cause


def test_a_bug_is_exit_status_3_and_no_failed_unit(monkeypatch):
    monkeypatch.setattr(sequence, "evaluate_point", lambda *_: 1 / 0)
    assert cli("run", "dc-voltage", "--sim", "--yes", "--points", "1 V").exit_code == 3


@pytest.fixture
def stopped(lab, monkeypatch):
    """A run that was stopped after the fourth reading of its second point."""
    stop = Stop()
    with monkeypatch.context() as patch:
        at_reading(patch, 14, stop.request)
        record = lab.run("dc-voltage", "1 V", "100 V", options={"stop": stop})
    assert record.status == "stopped"
    lab.assert_safe()
    return record


def test_resume_checks_again_and_never_mixes_a_half_taken_set(lab, stopped):
    record = lab.resume(stopped)
    later = record.entries[len(stopped.entries) :]
    assert {"identity", "room", "leads"} <= {entry.kind for entry in later}
    sets = [(entry.point, entry.attempt) for entry in kept(record)]
    assert sets == [(0, 1)] * 10 + [(1, 1)] * 4 + [(1, 2)] * 10
    assert [len(point.readings["U_dut"]) for point in record.points] == [10, 10]


def test_resume_uses_the_definitions_in_the_record(lab, stopped):
    lab.procedure("dc-voltage", readings=3)
    assert len(lab.resume(stopped).points[1].readings["U_dut"]) == 10


def test_a_torn_last_line_is_survived_and_kept(lab, stopped):
    journal = stopped.folder / "journal.jsonl"
    journal.write_bytes(journal.read_bytes()[:-40])
    record = lab.resume(stopped)
    assert record.status == "complete"
    assert '"kind": "end"' in record.of_kind(entries.ResumeEntry)[0].torn
    assert cli("verify", record.folder).exit_code == 0

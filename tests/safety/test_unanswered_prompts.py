"""Prompts that wait with an output on, in virtual time."""

import pytest
from support import Person, kept

from calrunner.records import entries
from calrunner.safety import prompt_timer
from calrunner.simulator.controls import ManualControls

METER = """\
model: Example meter
ports: {input: {terminals: [A, COM], current: 20 A}}
measures:
  dc_current:
    ranges: [20 mA, 20 A]
    counts: 2000
    accuracy: {source: example data, limit: 1 %}
"""


def away(lab, seconds, words):
    """An operator who takes so long over the first prompt that holds these words."""
    left = [seconds]

    def script(prompt):
        if words in prompt.text and left:
            lab.simulator.clock.sleep(left.pop())

    return script


def run(lab, point, script, **bench):
    lab.write("instruments/meter.yaml", METER)
    choices = {"dut": "meter", "use": {"reference": "5500A"}, "bench": lab.bench(**bench)}
    return lab.run("ammeter-digital", point, script=script, **choices)


@pytest.mark.parametrize(
    ("point", "seconds", "reminders", "status"),
    [
        ("3 A", 100, 0, "complete"),
        ("3 A", 179, 1, "complete"),
        ("-3 A", 180, 1, "fault"),
        ("2.9 A", 30_000, 0, "complete"),
    ],
)
def test_three_amperes_stay_on_for_three_minutes(lab, point, seconds, reminders, status):
    record = run(lab, point, away(lab, seconds, "reading 2 of"))
    assert record.status == status
    assert [told.kind for told in lab.person.told].count("reminder") == reminders
    lab.assert_safe()


def test_the_bench_file_may_change_the_time(lab):
    assert run(lab, "3 A", away(lab, 500, "reading 2"), standby_after="10 min").status == "complete"
    assert "for 30 s" in run(lab, "3 A", away(lab, 31, "reading 2"), standby_after="30 s").end.cause


def test_a_finished_set_is_kept_when_the_question_after_it_goes_unanswered(lab):
    record = run(lab, "3 A", away(lab, 200, "Keep it"))
    assert (record.status, len(kept(record))) == ("complete", 10)
    kinds = [entry.kind for entry in record.entries[kept(record)[-1].n :]]
    assert kinds[:2] == ["output", "answer"]


def test_no_output_stays_on_at_a_prompt_that_cannot_be_seen(lab, monkeypatch):
    ask = Person.ask

    def unseen(person, prompt, waiting):
        if "reading 2" in prompt.text:
            waiting(False)
        return ask(person, prompt, waiting)

    monkeypatch.setattr(Person, "ask", unseen)
    monkeypatch.setattr(prompt_timer, "SILENCE", -1)
    assert "The screen was blocked" in run(lab, "10 mA", None).end.cause
    lab.assert_safe()


def test_a_charged_generator_that_nobody_fires_is_to_be_switched_off(lab, monkeypatch):
    shots, fire = iter([True]), ManualControls.fire
    monkeypatch.setattr(ManualControls, "fire", lambda *given: next(shots, False) and fire(*given))
    record = lab.run("attenuator", "16 kV")
    on, off = record.of_kind(entries.OutputEntry)[-2:]
    assert (on.level, off.state, record.status) == ("16 kV", "standby", "fault")
    assert (off.at - on.at).total_seconds() == pytest.approx(180, abs=2)
    lab.assert_safe()

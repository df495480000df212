"""What is refused, checked and asked before the first reading."""

import pytest
from support import cli, in_turn, kept, pdf_pages

from calrunner.errors import InputError
from calrunner.records import entries
from calrunner.reports.formats import render
from calrunner.simulator.instruments import multimeter

AC = "ac-voltage", "2 V 1 kHz"
DC = "dc-voltage", "1 V"


def truth(lab, unit, **facts):
    return lab.bench({"truth": {unit: facts}})


def deviations(record):
    return [(entry.condition, entry.reason) for entry in record.of_kind(entries.DeviationEntry)]


def excusing(kind, about, answer="go on"):
    def script(prompt):
        if prompt.kind == "text":
            return "The customer is waiting"
        return answer if prompt.kind == kind and about in prompt.text else None

    return script


@pytest.mark.parametrize(
    ("procedure", "point", "use", "complaint"),
    [
        ("dc-current-direct", "2 A", {}, "rating of the Agilent 3458A"),
        ("dc-current-shunt", "11 A", {"shunt": "shunt-100m"}, "rating of the .*shunt-100m"),
        ("scope-dc-gain", "500 V", {}, "rating of the Tektronix"),
    ],
)
def test_a_point_beyond_a_rating_is_refused_whatever_the_flags(
    lab, procedure, point, use, complaint
):
    with pytest.raises(InputError, match=complaint):
        lab.run(procedure, point, use=use, options={"yes": True, "reason": "I insist"})
    assert lab.simulator is None
    assert not lab.records.exists()


def test_a_volt_hertz_limit_is_kept(lab):
    ports = {"volts": {"volt_hertz": "1e6 V·Hz"}}
    lab.write("instruments/slow.yaml", {"like": "3458A", "ports": ports})
    (problem,) = lab.plan("ac-voltage", "100 V 1 kHz", "100 V 20 kHz", dut="slow").problems
    assert "100 V 20 kHz" in problem
    assert "beyond the rating" in problem


def test_a_50_ohm_input_is_not_overdriven(lab):
    roles = {
        "reference": {"source": "dc_voltage"},
        "dut": {"meter": "dc_voltage", "settings": {"termination": "50 ohm"}},
    }
    lab.procedure("scope-dc-gain", roles=roles)
    result = cli("run", "scope-dc-gain", "--sim", "--yes", "--points", "6 V")
    assert result.exit_code == 2
    assert "6 V is beyond the rating" in result.stderr


def test_another_serial_number_stops_the_run_before_any_output(lab):
    arguments = "dc-current-direct", "--sim", "--yes", "--points", "1 A", "--serial", "42"
    result = cli("run", *arguments)
    assert result.exit_code == 3
    assert "its serial number is 5500001, not 42" in result.stderr
    assert "LIVE" not in result.stderr


def test_the_rear_terminals_stop_the_run(lab):
    record = lab.run(*AC, bench=truth(lab, "3458A", terminals="rear"))
    assert record.status == "fault"
    assert "terminals switch at rear, not at front" in record.end.cause
    assert not record.of_kind(entries.ReadingEntry)


def test_a_lapsed_certificate_needs_a_reason_which_reaches_the_certificate(lab):
    bench = lab.bench({"start": "2026-12-01T09:00:00+01:00"})
    refused = lab.run(*AC, bench=bench, options={"yes": True})
    assert (refused.status, refused.points) == ("fault", [])
    assert "2026-11-03" in refused.end.cause

    record = lab.run(*AC, bench=bench, script=excusing("decision", "2026-11-03"))
    assert record.status == "complete"
    assert {reason for _, reason in deviations(record)} == {"The customer is waiting"}
    assert "The customer is waiting" in " ".join(pdf_pages(render(record, "pdf")))


def test_an_empty_reason_is_asked_for_again(lab):
    soak, reasons = in_turn("question", "no"), in_turn("text", " ", "", "Arrived today")
    go_on = in_turn("decision", "go on")
    record = lab.run(*AC, script=lambda p: soak(p) or go_on(p) or reasons(p))
    assert deviations(record) == [
        ("the equipment has not been in the room for 24 h", "Arrived today")
    ]


def test_a_cold_instrument_is_waited_for(lab):
    record = lab.run(*AC, bench=truth(lab, "3458A", on_for="1 h"))
    wait = record.of_kind(entries.WaitEntry)[0]
    assert "warm up" in wait.why
    assert wait.seconds == pytest.approx(3 * 3600, abs=90)  # the 3458A needs 4 h
    assert deviations(record) == []


def test_going_on_with_a_cold_instrument_is_a_deviation(lab):
    bench = truth(lab, "5730A", on_for="10 min")
    record = lab.run(*AC, bench=bench, script=excusing("question", "warm-up"))
    assert "5730A has been on for 10 min" in deviations(record)[0][0]


def test_a_stale_zero_stops_the_run(lab):
    bench = truth(lab, "5500A", since_zero="10 days")
    record = lab.run("dc-current-direct", "1 A", bench=bench)
    assert "has not been zeroed in the last 7 days" in record.end.cause


def test_a_hot_room_stops_the_run_unless_excused(lab):
    bench = lab.bench({"temperature": "27 °C"})
    assert "temperature is 27 °C" in lab.run(*AC, bench=bench).end.cause
    record = lab.run(*AC, bench=bench, options={"yes": True, "reason": "The cooling is down"})
    assert [reason for _, reason in deviations(record)] == ["The cooling is down"] * 2


def test_the_room_is_recorded_at_the_start_at_intervals_and_at_the_end(lab):
    lab.procedure("dc-voltage", conditions={"every": "2 min"})
    record = lab.run("dc-voltage", "1 V", "2 V", "3 V", "4 V", "5 V", "6 V")
    kinds = [entry.kind for entry in [e for e in record.entries if e.kind in ("room", "result")]]
    assert (kinds[0], kinds[-1]) == ("room", "room")
    assert "room" in kinds[2:-2]


def test_autocal_runs_disconnected_and_settles_before_the_first_reading(lab):
    record = lab.run(*AC)
    autocals = record.of_kind(entries.AutocalEntry)
    assert [entry.type for entry in autocals] == ["DCV", "AC"]
    before = [e for e in record.of_kind(entries.LeadsEntry) if e.n < autocals[0].n]
    assert before[-1].loops == ()
    done, first = (e.at for e in (autocals[-1], kept(record)[0]))
    assert (first - done).total_seconds() >= 15 * 60


def test_autocal_is_run_again_only_after_24_hours_or_one_degree(lab, served, monkeypatch):
    def autocals():
        return len(lab.run(*DC, bench=served).of_kind(entries.AutocalEntry))

    assert (autocals(), autocals()) == (1, 0)
    lab.simulator.clock.sleep(24 * 3600)
    assert (autocals(), autocals()) == (1, 0)
    monkeypatch.setattr(multimeter, "_TEMPERATURE", 37.5)
    assert autocals() == 1


def test_a_meter_far_from_the_temperature_of_its_adjustment_stops_the_run(lab, served, monkeypatch):
    monkeypatch.setattr(multimeter, "_TEMPERATURE", 42.1)
    assert "6.0 K from the temperature" in lab.run(*DC, bench=served).end.cause


def test_a_declined_autocal_is_a_deviation(lab):
    record = lab.run(*DC, script=excusing("question", "autocalibration"))
    assert not record.of_kind(entries.AutocalEntry)
    assert "autocalibration (DCV)" in deviations(record)[0][0]


@pytest.mark.parametrize(("day", "is_warned"), [("2026-10-03", False), ("2026-10-04", True)])
def test_a_run_warns_of_a_standard_that_is_due_within_30_days(lab, day, is_warned):
    bench = lab.write("b.yaml", {"like": "workshop", "simulation": {"start": f"{day}T09:00:00Z"}})
    result = cli("run", "fluke-87v", "--bench", bench, "--only", "diode", "--yes")
    warning = "the Fluke 5522A is due for calibration on 2026-11-03"
    assert (result.exit_code, warning in result.stderr) == (0, is_warned)

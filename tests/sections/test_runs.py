"""Runs with sections: faults of the unit, typing, safety, and carrying on."""

from xml.etree import ElementTree

import pytest
from pytest import approx
from support import ROOT, cli, cli_json, dcc_schema, in_turn, kept, line_of, pdf_pages

from calrunner import open_record
from calrunner.errors import InputError
from calrunner.records import entries

SECTIONS = [
    {"check": "Do all the segments light?"},
    {"points": ["3.3 V", "330 V", "330 mV"]},
    {"points": "3.3 kΩ"},
    {"points": ["3300 µA", "3 A"]},
]


def procedure(lab, *sections):
    rounded = {"specification": "dut", "rounded": True}
    content = {
        "title": "Example",
        "for": "87V",
        "tolerance": rounded,
        "sections": list(sections or SECTIONS),
    }
    return lab.write("procedures/short.yaml", content)


def bench(lab, **flaws):
    simulation = {"start": "2026-03-02T09:00:00Z", "truth": {"meter": {"flaws": flaws}}}
    units = {"meter": {"model": "87V", "serial": "EX-87"}}
    return lab.write("b.yaml", {"like": "workshop", "units": units, "simulation": simulation})


def run(lab, *points, sections=(), flaws=None, **options):
    return lab.run(procedure(lab, *sections), *points, bench=bench(lab, **flaws or {}), **options)


def typing(*answers):
    """Answers the prompts for readings that count, in turn."""
    left = list(answers)
    return lambda prompt: left.pop(0) if left and "(limits" in prompt.text else None


def text_of(record):
    return " ".join(pdf_pages(open_record(record.folder).report("pdf")))


def test_an_error_in_one_function_fails_only_that(lab):
    record = run(lab, flaws={"resistance": {"gain": "1 %"}})
    assert [p.function for p in record.points if p.verdict != "pass"] == ["resistance"]
    assert "Failed Resistance, 3.3 kΩ" in text_of(record)


@pytest.mark.parametrize("dead", ["6 V", "600 V"])
def test_a_dead_range_fails_and_spoils_no_other(lab, dead):
    flaws = {"dc_voltage": {"gain": -1, "ranges": dead}}
    record = run(
        lab, flaws=flaws, script=lambda prompt: "fail" if "fail" in prompt.choices else None
    )
    assert [p.ranges["dut"] for p in record.points if p.verdict != "pass"] == [dead]
    assert (record.status, record.verdict) == ("complete", "fail")
    assert "DC voltage, 3" in text_of(record).partition("Failed")[2][:30]


def test_a_failed_check_fails_the_unit(lab):
    found = cli_json(
        "run", procedure(lab), "--bench", "workshop", "--yes", "--fault", "failed-check", status=1
    )
    assert [(c["text"], c["passed"]) for c in found["checks"]] == [
        ("Do all the segments light?", False)
    ]
    record = open_record(found["run"])
    assert "Failed the check “Do all the segments light?”" in text_of(record)
    assert ElementTree.fromstring(record.report("junit")).get("failures") == "1"
    assert b"segments light?" in record.report("csv")


@pytest.mark.parametrize("fault", ["wrong-switch", "wrong-jack", "open"])
def test_a_slip_of_the_operator_is_caught_before_a_high_voltage(lab, fault):
    record = run(lab, "330 V", faults=[fault])
    levels = [e.level for e in record.of_kind(entries.OutputEntry) if e.state == "live"]
    assert (record.verdict, len(record.of_kind(entries.FaultEntry))) == ("pass", 1)
    assert levels.index("330 V") == 2 == len(levels) - 1


def test_the_lead_check_can_tell_on_a_meter_with_one_coarse_range(lab):
    sheet = {
        "ranges": {"range": "1000 V", "resolution": "1 V"},
        "accuracy": {"source": "example", "limit": "1 %"},
    }
    ports = {"input": {"terminals": ["V", "COM"]}}
    meter = lab.write(
        "m.yaml", {"model": "Example", "ports": ports, "measures": {"dc_voltage": sheet}}
    )
    record = lab.run("dc-voltage", "900 V", dut=str(meter), faults=["open"])
    assert "lead is open" in record.of_kind(entries.FaultEntry)[0].text


def test_a_reading_is_typed_once_in_the_unit_of_the_display(lab):
    record = run(lab, "3300 µA", script=typing("3301"))
    assert [(e.value, e.watched) for e in kept(record)] == [(approx(3301e-6), 10)]
    assert record.points[0].readings == {"reading": [approx(3301e-6)]}
    (prompt,) = (p for p in lab.person.prompts if "(limits" in p.text)
    assert (prompt.typed_in, "3291 to 3309" in prompt.text) == ("µA", True)
    assert "3301 µA" in text_of(record)


@pytest.mark.parametrize("typed", ["3.300 3.302", "3.302 to 3.300", "3,300; 3,302", "3300-3302 mV"])
def test_flicker_is_counted(lab, typed):
    (point,) = run(lab, "3.3 V", script=typing(typed)).points
    assert (point.error, line_of(point, "reading").u) == approx((0.001, 0.001 / 3**0.5))


@pytest.mark.parametrize(
    ("typed", "verdict"), [("3.303", "pass"), ("3.304", "fail"), ("3.297", "pass")]
)
def test_a_reading_on_the_printed_limit_passes(lab, typed, verdict):
    assert run(lab, "3.3 V", script=typing(typed)).verdict == verdict


@pytest.mark.parametrize("word", ["back", "again 1"])
def test_a_reading_can_be_taken_back_at_the_next_prompt(lab, word):
    record = run(lab, "3.3 V", "330 mV", script=typing("3.302", word, "3.301"))
    assert [p.error for p in record.points] == approx([0.001, 0])
    assert len(kept(record)) == 3
    lab.assert_safe()


def test_what_is_taken_back_does_not_count_if_the_run_then_stops(lab):
    record = run(lab, "3.3 V", "330 mV", script=typing("3.302", "back", "stop"))
    assert (record.status, record.points) == ("stopped", [])


def test_a_resumed_run_confirms_the_switch_again_and_repeats_nothing(lab):
    stopped = run(lab, script=typing("3.3", "330", "stop"))
    record = lab.resume(stopped)
    first = next(p for p in lab.person.prompts if p.kind in ("connect", "hazard", "check"))
    assert "to mV DC" in first.text
    assert (record.status, len(record.of_kind(entries.ResultEntry)), len(record.checks)) == (
        "complete",
        6,
        1,
    )


def test_as_left_of_one_function(lab):
    found = run(lab, flaws={"resistance": {"gain": "1 %"}})
    assert run(lab, only=["dc_voltage"], as_left=found.run).verdict == "fail"
    left = run(lab, only=["resistance"], as_left=found.run)
    assert (left.verdict, len(left.points)) == ("pass", 1)
    assert "3.333 kΩ 0.03300 0.00061 FAIL 3.300 kΩ" in text_of(left)
    (series,) = (s for s in cli_json("history", "--unit", "EX-87")["drift"] if "kΩ" in s["label"])
    assert (series["label"], len(series["results"])) == ("Resistance, 3.3 kΩ", 2)
    runs = cli_json("recall", "5522001", "--error", "1 %", "--function", "resistance")["runs"]
    assert {p["label"] for each in runs for p in each["points"]} == {"Resistance, 3.3 kΩ"}
    if dcc_schema():
        for layout in ("dcc", "dcc-points"):
            dcc_schema().validate(open_record(left.folder).report(layout).decode())


def test_the_cover_of_an_adjusted_unit_speaks_for_both_runs(lab):
    sections = [{"points": {"at": "3.3 V", "limits": "3.2 V to 3.4 V"}}, {"points": "3.3 kΩ"}]
    found = run(lab, sections=sections, flaws={"resistance": {"gain": "1 %"}})
    text = text_of(run(lab, sections=sections, only=["resistance"], as_left=found.run))
    assert "Failed as found Resistance, 3.3 kΩ" in text
    assert "its own limits for: DC voltage, 3.3 V" in text
    assert "DC voltage, as found" in text


def test_readings_are_imported_by_section_and_range(lab):
    rows = (
        "section,point,range,reading",
        "DC voltage,3.3 V,6 V,3.301",
        ",3.3 V,60 V,3.31",
        ",3300 µA,,3302 µA",
    )
    record = run(lab, readings=lab.write("r.csv", "\n".join(rows)))
    assert [(p.range, p.error) for p in record.points] == [
        (6, approx(0.001)),
        (60, approx(0.01)),
        (0.006, approx(2e-6)),
    ]
    assert cli_json("verify", record.folder)["corrections"] == []


def test_what_the_bench_cannot_do_is_not_covered_and_the_rest_runs(lab):
    sections = {"points": ["1 A", "3 A"]}, {"points": "1 µF"}
    arguments = "run", procedure(lab, *sections), "--sim", "--use", "reference=5730A", "--yes"
    found = cli_json(
        *arguments, "--serial", "1", "--customer", "A", "--contact", "B", "--operator", "C"
    )
    assert [each["label"] for each in found["not_covered"]] == [
        "DC current, 3 A",
        "Capacitance, 1 µF",
    ]
    assert cli("issue", found["run"], "--by", "Example signatory").exit_code == 0
    assert cli(*arguments, "--only", "capacitance").exit_code == 2


@pytest.mark.parametrize(
    ("section", "cause"),
    [
        ({"points": "1020 V"}, "beyond the rating"),
        ({"points": "1 A on 400 mA"}, "beyond the rating"),
        ({"points": "10 V on 6 V"}, "does not hold"),
        ({"points": "1 V on 5 V"}, "no 5 V range"),
        ({"points": "1 V 50 kHz"}, "no accuracy row"),
        ({"points": "10 mV 60 Hz"}, "only from 3 %"),
        ({"function": "frequency", "points": "300 V 100 kHz"}, "V·Hz"),
        ({"function": "resistance", "check": "Does it?", "apply": "100 V"}, "expected a value in"),
        ({"points": "100 V", "position": "mA/A AC"}, "no such position"),
        ({"points": "1 V", "function": "dc_volts"}, "dc_voltage"),
    ],
)
def test_a_mistake_in_a_section_is_refused_with_its_line(lab, section, cause):
    with pytest.raises(InputError, match=rf"short.yaml:\d+: .*{cause}"):
        run(lab, sections=[{"points": "1 V"}, section])


def test_another_model_is_refused(lab):
    assert "it is for 87V" in cli("plan", "fluke-87v", "--bench", "workshop", "--dut", "179").stderr


def test_a_model_is_known_by_its_files_name_also_where_a_path_is_given(lab):
    dut = lab.write("instruments/spare.yaml", {"like": "179", "model": "Example meter"})
    sheet = {"title": "Example", "for": "spare", "sections": [{"points": "5 V"}]}
    record = lab.run(lab.write("procedures/own.yaml", sheet), bench="workshop", dut=str(dut))
    assert record.verdict == "pass"


def test_a_jack_rests_between_large_currents_and_is_never_on_for_too_long(lab):
    ranges = {
        "range": "20 A",
        "resolution": "10 mA",
        "resistance": "30 mΩ",
        "ports": {"input": "amps"},
    }
    function = {"ranges": ranges, "accuracy": {"source": "example", "limit": "1 %"}}
    lab.write("instruments/big.yaml", {"like": "87V", "measures": {"large": function}})
    sections = [{"function": "large", "points": ["15 A", "16 A", "17 A"]}]

    def slow(prompt):
        if "(limits" in prompt.text:
            lab.person.take(40 if "17 A" in prompt.text else 20, lab.simulator.clock)

    record = lab.run(procedure(lab, *sections), bench="workshop", dut="big", script=slow)
    assert [wait.seconds for wait in record.of_kind(entries.WaitEntry)] == approx([600, 600], abs=5)
    assert [point.nominal for point in record.points] == [15, 16]
    lab.assert_safe()


def test_an_instruction_and_a_wait(lab):
    sections = {"say": "Fit a new battery."}, {"points": {"at": "1 V", "wait": "2 min"}}
    record = run(lab, sections=sections, script=in_turn("connect"))
    assert lab.person.asked("connect")[0].text == "Fit a new battery."
    assert [wait.seconds for wait in record.of_kind(entries.WaitEntry)] == [120]


def test_a_short_is_a_zero_point(lab):
    section = {"method": "zero", "function": "resistance", "points": "0 Ω on 600 Ω"}
    record = run(lab, sections=[section], flaws={"resistance": {"offset": "0.3 Ω"}})
    assert (record.points[0].error, record.verdict) == (approx(0.3), "fail")
    assert [lead.end.name for lead in lab.person.asked("connect")[0].wiring.leads] == ["COM"]


def test_a_template_that_would_hide_a_check_is_refused(lab):
    old = ROOT / "tests/released/b0d0fbe/lab/ours.typ"
    assert cli("report", run(lab, "3.3 V").folder, "--template", old).exit_code == 0
    assert "would hide" in cli("report", run(lab).folder, "--template", old).stderr


def test_a_bare_number_that_could_be_in_the_displays_unit_is_refused(lab):
    with pytest.raises(InputError, match=r"r\.csv:2: is 3\.301 in kΩ or in Ω\?"):
        run(lab, readings=lab.write("r.csv", "point,reading\n3.3 kΩ,3.301"))
    for cell in ("3301", "3.301 kΩ"):
        record = run(lab, readings=lab.write("r.csv", f"point,reading\n3.3 kΩ,{cell}"))
        assert record.points[0].error == approx(1)


def test_a_limit_between_two_counts_is_not_printed_as_one_of_them(lab):
    """0.05 % of 3.3 V and one count are 2.65 mV."""
    unrounded = {"points": "3.3 V", "tolerance": {"specification": "dut", "rounded": False}}
    record = run(lab, sections=[unrounded], script=typing("3.303"))
    assert "3.303 V 3.29735 V 3.30265 V" in text_of(record)
    record = lab.run(
        "multimeter", "9 V", bench="workshop", dut="34461A",
        readings=lab.write("r.csv", "reading\n9.00037\n9.00037"),
    )  # fmt: skip
    assert "8.999635 V 9.000365 V" in text_of(record)  # 35 ppm, and 5 ppm of 10 V
    assert record.verdict == "fail"


def test_a_range_of_voltage_needs_its_unit(lab):
    function = {"ranges": [6], "counts": 6000, "accuracy": {"source": "x", "limit": "1 %"}}
    lab.write("instruments/bare.yaml", {"model": "T", "measures": {"dc_voltage": function}})
    said = cli_json("plan", "multimeter", "--bench", "workshop", "--dut", "bare", status=2)
    assert "bare.yaml:" in said["message"]
    assert "a range of DC voltage needs a unit, such as V" in said["message"]

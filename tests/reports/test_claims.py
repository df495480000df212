"""No summary says more than its rows."""

from xml.etree import ElementTree

import pytest
from pytest import approx
from support import cli, cli_json, dcc_schema, example_meter, pdf_pages

from calrunner import open_record
from calrunner.parsing.quantities import parse_quantity
from calrunner.reports.rows import row_of


def report(record, format="pdf"):
    content = open_record(record.folder).report(format)
    return " ".join(pdf_pages(content)) if format == "pdf" else content


def with_gain(lab, unit, gain, start="2026-03-02T09:00:00+01:00", **changes):
    truth = {unit: {"flaws": {"dc_voltage": {"gain": gain}}}}
    return lab.bench({"truth": truth, "start": start}, **changes)


def test_a_point_that_cannot_be_decided_is_not_counted_with_the_passes(lab):
    run = "run", "dc-voltage", "--sim", "--points", "10 V", "--use", "reference=5500A", "--yes"
    found = cli_json(*run)
    assert (found["verdict"], found["points"][0]["conclusive"]) == ("pass", False)
    for text in (cli(*run).stdout, report(open_record(found["run"]))):
        assert "Of 1 point measured: 1 cannot be decided." in " ".join(text.split())
        assert "Within tolerance" not in text
        assert "50 %" not in text
    assert b"Cannot be decided (*): 10 V." in report(open_record(found["run"]), "dcc")
    assert b'name="conclusive" value="false"' in report(open_record(found["run"]), "junit")


def test_a_failure_stands_until_it_is_measured_again(lab):
    found = lab.run("dc-voltage", "100 mV", "10 V", bench=with_gain(lab, "3458A", "5.5 ppm"))
    assert [point.verdict for point in found.points] == ["pass", "fail"]
    left = lab.run("dc-voltage", "100 mV", as_left=found.run)
    assert left.verdict == "fail"
    assert found.points[1].conclusive is False
    why = "as found, with a U that exceeds the tolerance, and not measured again in this run"
    assert f"Failed 10 V ({why})" in report(left)
    assert "a part of the procedure" in report(left)
    assert ElementTree.fromstring(report(left, "junit")).get("failures") == "1"


def test_an_overload_can_be_the_fault_of_the_unit(lab):
    def script(prompt):
        if "fail" in prompt.choices:
            return "fail"
        is_high = prompt.kind == "reading" and prompt.setup.unit == "V" and prompt.setup.value > 4
        return "OL" if is_high else None

    record = lab.run("dc-voltage", "1 V", "5 V", dut=str(example_meter(lab, "1 %")), script=script)
    assert (record.status, [p.verdict for p in record.points]) == ("complete", ["pass", "fail"])
    assert " OL " in report(record)
    assert cli_json("verify", record.folder)["ok"]
    for format in ("csv", "xlsx", "junit", "json"):
        assert report(record, format)
    if dcc_schema():
        dcc_schema().validate(report(record, "dcc").decode())


@pytest.mark.parametrize("share", [0.999, 1.001])
@pytest.mark.parametrize("where", [("dc-voltage", "5 V"), ("ac-voltage", "240 V 40 Hz")])
def test_a_row_has_the_digits_to_agree_with_its_verdict(lab, where, share):
    (planned,) = lab.plan(*where).predictions
    reading = planned.nominal + share * planned.tolerance
    readings = lab.write("r.csv", f"U_dut\n{reading}\n{reading}\n")
    row = vars(row_of(*lab.run(*where, readings=readings).finished[0], with_prefixes=True))
    error, limit = (
        parse_quantity(row[key].removeprefix("±")).value for key in ("error", "tolerance")
    )
    assert (error <= limit) == row["verdict"].startswith("pass") == (share < 1)


def test_recall_names_the_certificate_that_shows_the_results(lab):
    found = lab.run("dc-voltage", "10 V", bench=with_gain(lab, "3458A", "5.5 ppm"))
    other = lab.bench(units={"5730A": {"serial": "5730002"}})
    left = lab.run("dc-voltage", "10 V", bench=other, as_left=found.run)
    number = cli_json("issue", left.folder, "--by", "Example signatory")["certificate_number"]
    assert number in cli("recall", "5730001", "--error", "3 ppm").stdout


def test_recall_knows_that_a_difference_cancels_an_offset(lab):
    record = lab.run("scope-dc-gain", "3 mV")
    (point,) = cli_json("recall", "5730001", "--error", "100 µV")["runs"][0]["points"]
    assert point["corrected"] == approx(record.points[0].error, abs=1e-8)


def test_each_channel_is_named_and_has_its_own_history(lab):
    lab.run("scope-dc-gain", "3 V")
    bench = with_gain(lab, "scope-1", "-1 %", "2026-03-04T09:00:00+01:00")
    record = lab.run("scope-dc-gain", "3 V", bench=bench, use={"dut": "scope-1.ch2"})
    assert "CH2" in report(record)
    for format in ("csv", "dcc", "junit", "json"):
        assert b"CH2" in report(record, format).upper()
    assert [len(each["results"]) for each in cli_json("history", "--unit", "EX-S1")["drift"]] == [
        1,
        1,
    ]


def test_one_unit_under_two_makers_names_has_one_history(lab):
    for name in ("HP 3458A", "Keysight 3458A"):
        cli("run", "dc-voltage", "--sim", "--points", "10 V", "--unit", name, "--yes")
    (series,) = cli_json("history", "--unit", "EX-3458")["drift"]
    assert (series["per_year"] is None) == (series["per_year_U"] is None)

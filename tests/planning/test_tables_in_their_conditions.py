"""Limits are read as they were meant, and used only where they hold."""

from math import sqrt

import pytest
from pytest import approx
from support import cli, cli_json, example_meter, line_of

TEN = "dc-voltage", "10 V"


def with_rows(lab, *rows, **certificate):
    return lab.bench(units={"5730A": {"certificate": {"uncertainty": list(rows), **certificate}}})


def with_reference(lab, **keys):
    lab.write("procedures/dc-voltage.yaml", {"like": "dc-voltage", "inputs": {"U_ref": keys}})
    (point,) = lab.plan(*TEN).predictions
    return line_of(point, "U_ref")


def checked(lab, point, reading, limit, **function):
    meter = example_meter(lab, limit, **function)
    lab.write("r.csv", f"U_dut\n{reading}\n{reading}\n")
    record = lab.run("dc-voltage", point, dut=str(meter), readings=lab.folder / "r.csv")
    return record.points[0], " ".join(record.plan.warnings + record.points[0].warnings)


def test_decibels_make_unequal_limits(lab):
    point, _ = checked(lab, "1 V", 1.023, "±0.2 dB")
    assert (point.error_limits, point.verdict) == (approx((-0.022763, 0.023293), abs=1e-6), "pass")
    assert checked(lab, "1 V", 0.977, "±0.2 dB")[0].verdict == "fail"


def test_a_division_of_a_meter_is_the_step_of_its_scale(lab):
    point, _ = checked(lab, "8 V", 8.4, "1 div", ranges={"range": "10 V", "resolution": "0.2 V"})
    assert (point.tolerance, point.verdict) == (approx(0.2), "fail")


def test_two_bare_terms_are_pointed_out(lab):
    point, warnings = checked(lab, "2 V", 2, "±(0.004 % + 0.0007 %)")
    assert point.tolerance == approx(150e-6)
    assert "'of reading' or 'of range'" in warnings


def test_a_count_that_no_display_has_is_pointed_out(lab):
    _, warnings = checked(lab, "1000 V", 1000, "2 % + 2 counts", ranges=["1000 V"], counts=6000)
    assert "'resolution'" in warnings


def test_one_side_has_no_limit(lab):
    low, _ = checked(lab, "2 V", 1.9, "at most +5 mV")
    assert (low.verdict, low.lower, low.upper) == ("pass", None, approx(2.005))
    assert low.risk == approx(0, abs=1e-9)
    high, _ = checked(lab, "2 V", 2.005, "at most +5 mV")
    assert (high.verdict, high.risk) == ("pass", approx(0.5, abs=0.01))
    assert checked(lab, "2 V", 2.006, "at most +5 mV")[0].verdict == "fail"


@pytest.mark.parametrize(
    ("values", "point"),
    [
        ("-10 V", "-10 V"),
        ("-11 V to -2 V", "-10 V"),
        ("(2.2 to 11) V", "5 V"),
        ("2.2 V – 11 V", "5 V"),
    ],
)
def test_the_row_of_a_certificate_that_is_meant(lab, values, point):
    either = {"values": "10 V", "expanded": "10 µV", "k": 2}
    bench = with_rows(lab, either, {"values": values, "expanded": "200 µV", "k": 2})
    assert line_of(lab.plan("dc-voltage", point, bench=bench).predictions[0], "dU_cal").u == approx(
        1e-4
    )


def test_a_certificate_in_decibels(lab):
    bench = with_rows(lab, {"expanded": "0.01 dB", "k": 2})
    (point,) = lab.plan(*TEN, bench=bench).predictions
    assert approx(11.5e-3, abs=0.05e-3) == point.U


def test_the_interval_covers_the_age_of_the_certificate(lab):
    line = with_reference(lab, interval="24 h", distribution="rectangular")
    assert "180 days" in line.source
    assert line.u == approx((3.0 * 10 + 2.5) * 1e-6 / sqrt(3))


def test_a_certificate_older_than_every_table_is_an_unmet_condition(lab):
    bench = lab.bench(units={"5730A": {"certificate": {"date": "2024-04-02", "due": "2026-04-02"}}})
    run = "run", "dc-voltage", "--bench", bench, "--points", "10 V", "--yes"
    assert cli(*run).exit_code != 0
    assert "1 year" in cli_json(*run, "--reason", "an example")["deviations"][0]["condition"]


def test_a_coverage_factor_takes_the_table_of_its_confidence(lab):
    assert with_reference(lab, distribution="normal", k=2.58).u == approx(43e-6 / 2.58)


def test_a_calibrator_is_derated_at_the_test_current_of_the_meter(lab):
    (point,) = lab.plan("resistance", "100 Ω 4-wire").predictions
    assert approx(1.57e-3, abs=0.01e-3) == point.U


def test_the_meter_across_a_shunt_is_allowed_for(lab):
    lab.write("instruments/R1M.yaml", MEGOHM)
    certificate = {"number": "1", "issuer": "Example", "date": "2025-11-03", "due": "2026-11-03"}
    certificate |= {"value": "1 MΩ", "uncertainty": [{"expanded": "5 ppm", "k": 2}]}
    bench = lab.bench(units={"big": {"model": "R1M", "certificate": certificate}})
    record = lab.run("dc-current-shunt", "1 µA", bench=bench, use={"dut": "5730A"})
    assert record.points[0].cast["shunt"] == "big"
    assert record.points[0].error == approx(0, abs=2e-12)


def test_a_hot_shunt_with_no_power_coefficient_is_pointed_out(lab):
    (point,) = lab.plan("dc-current-shunt", "10.5 A").predictions
    assert "dissipates 1.1 W" in " ".join(point.warnings)


MEGOHM = """
model: Example resistor
ports:
  current: {terminals: [I+, I-], current: 1 mA}
  potential: {terminals: [U+, U-], follows: current}
embodies:
  resistance:
    ports: {input: current, output: potential}
    ranges: 1 MΩ
    drift: {source: example, limit: 1 ppm}
    temperature: {source: example, limit: 0.5 ppm}
"""

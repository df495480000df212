"""The cover says no more than the rows do."""

import re

import pytest
from examples import HIGH_ON_AC
from support import cli_json, dcc_schema, in_turn, pdf_pages

import calrunner

ZERO = {"method": "zero", "wiring": "short", "points": "0 V"}
THERMOMETER = {"number": "T-1", "issuer": "Example", "date": "2025-11-03", "due": "2026-11-03"}
UNJUDGED = """
title: Report only
roles: {reference: {source: any}, dut: {meter: any}}
by_eye: once
model: error = reading + resolution - applied
inputs:
  reading: {read: dut}
  resolution: {resolution: dut}
  applied: {specification: reference}
steps: [{connect: {reference.output: dut.input}}]
"""


def certificate(run):
    return " ".join(pdf_pages(calrunner.open_record(run).report("pdf")))


def with_gain(job, gain, *points):
    """The 5522A is no match for a 3458A: at 9 V, T is 75 µV and U is 99 µV."""
    truth = {"uut": {"flaws": {"dc_voltage": {"gain": gain}}}}
    units = {"uut": {"model": "3458A"}}
    where = job("3458A", {"points": list(points)}, units=units, simulation={"truth": truth})
    return *where, "--use", "dut=uut", "--yes"


def test_points_with_no_tolerance_are_not_within_it(lab, job):
    lab.write("methods/unjudged.yaml", UNJUDGED)
    where = job("179", {"points": "5 V"}, {"method": "unjudged", "points": ["50 V", "500 V"]})
    text = certificate(cli_json("run", *where, "--yes")["run"])
    assert "Of 3 points measured: 1 pass, 2 with no verdict." in text
    assert "No tolerance was applied to: DC voltage, 50 V; DC voltage, 500 V." in text


@pytest.mark.parametrize(
    ("gain", "status", "conclusive", "counted", "in_dcc"),
    [
        ("0 ppm", 0, False, "1 cannot be decided", "noFail"),
        ("15 ppm", 1, False, "1 cannot be decided", "fail"),  # 135 µV, so 60 µV outside
        ("25 ppm", 1, True, "1 fail", "fail"),  # 225 µV, so 150 µV outside
        ("-1000 ppm", 1, True, "1 fail", "fail"),
    ],
)
def test_only_a_result_far_outside_is_decided_by_a_large_u(
    job, gain, status, conclusive, counted, in_dcc
):
    run = cli_json("run", *with_gain(job, gain, "9 V"), status=status)
    assert run["points"][0]["conclusive"] is conclusive
    assert f"Of 1 point measured: {counted}." in certificate(run["run"])
    for layout in ("dcc-tables", "dcc-points"):
        dcc = calrunner.open_record(run["run"]).report(layout).decode()
        assert re.findall(r"<dcc:conformity(?:XMLList)?>(\w+)<", dcc) == [in_dcc]
        assert not dcc_schema() or dcc_schema().is_valid(dcc)


@pytest.mark.parametrize("layout", ["dcc-tables", "dcc-points"])
def test_a_dcc_has_no_acceptance_limits_where_a_guard_band_leaves_none(job, layout):
    section = {"points": {"at": "5 V", "limits": "4.9997 V to 5.0003 V"}}  # U is 0.58 mV
    run = cli_json("run", *job("179", section, decision={"rule": "guarded"}), "-y", status=1)
    dcc = calrunner.open_record(run["run"]).report(layout).decode()
    assert ("toleranceLimit" in dcc, "acceptanceLimit" in dcc) == (True, False)


@pytest.mark.parametrize("layout", ["dcc-tables", "dcc-points"])
def test_a_program_finds_a_failure_that_stands_in_the_dcc(job, layout):
    where = job("179", {"points": "5 V"}, {"points": "5 V 50 Hz"}, **HIGH_ON_AC)
    before = cli_json("run", *where, "-y", status=1)
    after = cli_json("run", *where, "--points", "5 V", "--as-left", before["run"], "-y", status=1)
    dcc = calrunner.open_record(after["run"]).report(layout).decode()
    as_left = dcc.partition("basic_afterAdjustment")[2]
    assert re.findall(r"<dcc:conformity(?:XMLList)?>(\w+)<", as_left) == ["pass", "fail"]
    assert not dcc_schema() or dcc_schema().is_valid(dcc)


def test_the_rooms_thermometer_makes_nothing_traceable(job):
    where = job("179", ZERO, units={"room": {"certificate": THERMOMETER}})
    text = certificate(cli_json("run", *where, "--yes")["run"])
    assert "no traceability is claimed" in text
    assert "traceable to" not in text


def test_a_zero_is_excepted_from_the_claim_of_the_other_points(job):
    text = certificate(cli_json("run", *job("179", ZERO, {"points": "5 V"}), "--yes")["run"])
    assert "traceable to" in text
    assert "which used no standard: DC voltage, 0 V." in text


@pytest.mark.parametrize(
    ("typed", "is_marked"),
    [("4.999 to 5.007", True), ("4.993 to 5.001", True), ("4.995 to 5.006", False)],
)
def test_a_flicker_with_an_end_outside_the_limits_is_marked(lab, job, typed, is_marked):
    """The limits are 4.9935 V and 5.0065 V."""
    job("179", {"points": "5 V"})
    record = lab.run("job", bench="ours", script=in_turn("reading", "23", "45", typed))
    (point,), text = record.points, certificate(record.run)
    assert (point.verdict, point.flicker_outside) == ("pass", is_marked)
    assert ("pass †" in text, "Within tolerance" not in text) == (is_marked, is_marked)
    assert "The error and the verdict are those of their middle" in text


def test_a_flicker_that_ends_on_a_limit_is_inside_it(lab, job):
    job("179", {"points": {"at": "5 V", "limits": "4.993 V to 5.007 V"}})
    record = lab.run("job", bench="ours", script=in_turn("reading", "23", "45", "4.993 to 5.007"))
    assert not record.points[0].flicker_outside


def test_a_rounded_tolerance_is_not_called_unrounded(job):
    rounded = {"points": "5 V", "tolerance": {"specification": "dut", "rounded": "true"}}
    where = job("179", rounded, {"points": "5 V 50 Hz"})
    text = certificate(cli_json("run", *where, "--yes")["run"])
    assert "rounded to the nearest count, halves upwards (DC voltage), or" in text
    assert "unrounded figures" not in text

"""The shipped procedures for whole handheld meters, against their makers' printed limits."""

import re

import pytest
from pytest import approx
from support import ROOT, cli_json, pdf_pages

from calrunner import open_record
from calrunner.parsing.quantities import parse_quantity
from calrunner.records import entries
from calrunner.reports.result_json import result_json

# Of the 80 Series V calibration manual, table 3.
PRINTED_87V = """
ac_voltage mV 327.3 332.7 586.0 614.0 | V 3.275 3.325 3.214 3.386 32.75 33.25 32.14 33.86
  327.5 332.5 323.0 337.0 494 506 986 1014 372 408
frequency kHz 99.93 99.97 199.48 199.52 99.93 99.97 99.93 99.97
dc_voltage V 3.297 3.303 32.97 33.03 329.7 330.3 998 1002 | mV 32.9 33.1 329.6 330.4
resistance Ω 329.1 330.9 | kΩ 3.292 3.308 32.92 33.08 327.9 332.1 | MΩ 3.279 3.321 29.67 30.33
conductance nS -0.30 0.30 9.60 10.40
diode V 2.939 3.061
ac_current A 2.968 3.032 | mA 32.65 33.35 326.5 333.5 | µA 326.5 333.5 3265 3335
dc_current A 2.990 3.010 9.96 10.04 | mA 32.89 33.11 329.1 330.9 | µA 328.9 331.1 3291 3309
capacitance nF 4.7 5.3 | µF 9.2 9.8
temperature °C -1.0 1.0 98.0 102.0
"""
# Of the 175/177/179 calibration information, table 3, with its two misprints put right.
PRINTED_179 = """
ac_voltage mV 296.7 303.3 494.7 505.3 489.7 510.3 | V 4.947 5.053 4.947 5.053 4.897 5.103
  49.47 50.53 49.47 50.53 48.97 51.03 296.7 303.3 494.7 505.3 489.7 510.3 987 1013 987 1013
  977 1023
frequency Hz 44.94 45.06 899 901 44.94 45.06 | kHz 8.99 9.01 49.94 50.06
dc_voltage V 4.993 5.007 49.93 50.07 299.5 300.5 997 1003 -1003 -997
  | mV 29.8 30.2 -300.5 -299.5 599.3 600.7
resistance Ω 495.3 504.7 | kΩ 4.954 5.046 49.54 50.46 495.4 504.6 | MΩ 4.954 5.046 18.68 19.32
capacitance nF 887 913 | µF 8.87 9.13 88.7 91.3 887 913
diode V 1.978 2.022
ac_current mA 2.92 3.08 49.22 50.78 393.7 406.3 | A 3.937 4.063 8.83 9.17
dc_current mA 2.94 3.06 49.47 50.53 -404.3 -395.7 | A 3.957 4.043 -9.12 -8.88
temperature °C -1.0 1.0 -41.4 -38.6 395.0 405.0
"""
JOB_DETAILS = 6  # prompts that come before the record is opened


def printed(table):
    found = []
    for line in re.sub(r"\n +", " ", table).strip().splitlines():
        function, rest = line.split(" ", 1)
        for unit, *numbers in map(str.split, rest.split("|")):
            values = [parse_quantity(f"{number} {unit}").value for number in numbers]
            found += [(function, *pair) for pair in zip(values[::2], values[1::2], strict=True)]
    return sorted(found)


@pytest.mark.parametrize(
    ("name", "table", "checks", "not_covered"),
    [("fluke-87v", PRINTED_87V, 5, 3), ("fluke-179", PRINTED_179, 3, 0)],
    ids=["87V", "179"],
)
def test_a_whole_meter(lab, name, table, checks, not_covered):
    record = lab.run(name, bench="workshop")
    run = result_json(record)
    assert sorted((p["function"], p["lower"], p["upper"]) for p in run["points"]) == printed(table)
    assert (run["verdict"], len(run["checks"]), len(run["not_covered"])) == (
        "pass",
        checks,
        not_covered,
    )
    assert len(lab.person.prompts) + JOB_DETAILS <= 2.5 * len(run["points"])
    lab.assert_safe()
    live = [entry for entry in record.of_kind(entries.OutputEntry) if entry.hazardous]
    assert len(lab.person.asked("hazard")) == len(live) > 10
    assert len((ROOT / f"procedures/{name}.yaml").read_text("utf-8").splitlines()) < 70
    assert cli_json("verify", record.folder)["corrections"] == []
    pages = pdf_pages(open_record(record.folder).report("pdf"))
    assert len(pages) <= 5
    assert "rounded to the nearest count" in " ".join(pages)


@pytest.mark.parametrize("name", ["fluke-87v", "fluke-179"])
def test_against_a_5500a(lab, name):
    record = lab.run(name, bench="default", use={"reference": "5500A"})
    assert (record.status, record.verdict) == ("complete", "pass")
    assert len(record.points) >= 45
    lab.assert_safe()


def test_the_calibrators_limit_is_normal_and_nothing_is_counted_twice(lab):
    (point,) = lab.plan("fluke-87v", "3 A 60 Hz", bench="workshop").predictions
    calibrator, half_a_count = (0.06e-2 * 3 + 2e-3) / 2.5758, 0.5e-3 / 3**0.5
    assert point.u == approx((calibrator**2 + half_a_count**2) ** 0.5, rel=1e-4)

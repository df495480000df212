"""Readings files as meters, loggers and people write them."""

import pytest
from pytest import approx
from support import cli, cli_json

IMPORT = "run", "dc-voltage", "--sim", "--yes", "--readings", "r.csv"


def arguments(lab, text, point="1 V"):
    lab.write("r.csv", text.replace("|", "\n") + "\n")
    return *IMPORT, *(() if text.startswith(("point", "state")) else ("--points", point))


@pytest.mark.parametrize(
    "text",
    [
        "n,U_dut|1,1.000002 V DC|2,1.000004 V DC",
        "point (V),U_dut (V)|1,1.000002|1,1.000004",
        "Start date:,02/20/2026|Interval:,1.0|Reading #,Reading|1,+1.000002E+00|2,+1.000004E+00",
        "Time (s),U_dut (VDC)|0,1.000002|1,1.000004",
        "#,U_dut (V)|1,1.000002|2,1.000004",
        "run,U_dut (V)|#1,1.000002|#2,1.000004",
        "No.,U_dut (V)|1,1.000002|2,1.000004||Nominal,1|Lower limit,0.999994|Mean,1.000003",
        "point,U_ref (V),U_dut (V)|1 V,1.00001,1.000012|1 V,1.00001,1.000014",
        "n,U_dut,Unit|0,1000.002,mV|1,1.000004,V",
        "A title||n,U_dut,note|,mV,|1,1000.002,|2,1000.004,door opened",
    ],
)
def test_a_log_loads_unedited(lab, text):
    assert cli_json(*arguments(lab, text))["points"][0]["error"] == approx(3e-6)


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("point,U_dut (V),note|10 V,10,000091,ok|10 V,10,000093,ok", 2),
        ("point,U_dut (V)|-1 V,-1.000001,-1.000015|-1 V,-1.000002,-1.000015", 2),
        ("point,U_dut|1 V,1.0|1 V,1.0|10 V,10.0|10 V,10.0|1 V,1.0|1 V,1.0", 6),
        ("state,point,U_dut|as found,1 V,1.00001|as found,1 V,1.00001|as left,1 V,1.0", 4),
        ("n,U_dut,Unit|0,1.0000004,Amp DC|1,1.0000006,Amp DC", 2),
        ("point,dU_emf (V),U_dut (V)|1 V,0.00001,1.000011|1 V,0.00001,1.000012", 1),
        ("U_dut (V)|1.000001|1.000002|#N/A|1.000001", 4),
    ],
)
def test_what_would_be_dropped_or_mixed_is_refused_by_line(lab, text, line):
    result = cli(*arguments(lab, text))
    assert result.exit_code == 2
    assert result.stderr.startswith(f"r.csv:{line}:")


def test_the_column_is_named_where_several_could_be_the_reading(lab):
    given = arguments(lab, "left,right|1.00002,1.000002|1.00004,1.000004")
    assert cli(*given).exit_code == 2
    assert cli_json(*given, "--column", "U_dut=right")["points"][0]["error"] == approx(3e-6)


@pytest.mark.parametrize("dead", ["0.0001", "OL"])
def test_a_dead_or_overloaded_range_fails_once_a_reason_is_given(lab, dead):
    given = arguments(lab, f"point,U_dut|1 V,1.000001|1 V,1.000002|10 V,{dead}|10 V,{dead}")
    assert cli(*given).exit_code == 2
    run = cli_json(*given, "--reason", "the range is dead", status=1)
    assert [point["verdict"] for point in run["points"]] == ["pass", "fail"]
    assert cli_json("verify", run["run"])["corrections"] == []

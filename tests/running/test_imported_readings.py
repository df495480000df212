"""run --readings: files as spreadsheets and people write them."""

from pathlib import Path

import openpyxl
import pytest
from pytest import approx
from support import AC_READINGS, cli, cli_json, pdf_pages

RUN = "run", "ac-voltage", "--bench", "published", "--yes", "--readings"
POINT = "--points", "2 V 1 kHz"


def rows(heading, row, comma=False, scale=1):
    numbers = (f"{scale * value:.10g}".replace(".", "," if comma else ".") for value in AC_READINGS)
    return "\n".join([heading, *map(row.format, numbers), ""])


@pytest.mark.parametrize(
    "text",
    [
        rows("U_dut", "{}"),
        rows("U_dut", "{}", comma=True),
        rows("U_dut (mV)", "{}", scale=1000),
        rows("point,U_dut", "2 V 1 kHz,{}"),
        rows("Point;U_DUT;", "2 V 1 kHz;{};", comma=True),
        rows("time\tu_dut [V]\tnote", "10:15\t{}\tfine", comma=True),
        rows('"point","U_dut"', '"2 V 1 kHz","{}"', comma=True),
        rows("\ufeffExample meter, as found\r\n\r\nU_dut,room\r", "{},23\r\n,\r"),
    ],
)
def test_method_3_from_a_file(lab, text):
    Path("r.csv").write_bytes(text.encode())
    run = cli_json(*RUN, "r.csv", *POINT)
    assert run["points"][0]["readings"]["U_dut"] == approx(AC_READINGS, abs=1e-12)
    assert run["points"][0]["U"] == approx(126.52e-6, abs=5e-9)
    assert (run["imported"], lab.simulator) == (True, None)
    assert (Path(run["folder"]) / "imported.csv").read_bytes() == text.encode()
    assert cli("verify", run["run"]).exit_code == 0


def test_a_workbook_with_several_points():
    book = openpyxl.Workbook()
    for row in [["Example"], [], ["point", "U_dut (V)"], ["1 V 1 kHz", 1.0], [None, 1.00001]]:
        book.active.append(row)
    for value in AC_READINGS:
        book.active.append(["2 V 1 kHz", value])
    book.save("r.xlsx")
    run = cli_json(*RUN, "r.xlsx")
    assert [point["error"] for point in run["points"]] == approx([5e-6, -169.7e-6])
    assert run["deviations"][0]["condition"] == "1 V 1 kHz has 2 readings, not 10"


@pytest.mark.parametrize("cell", ["", "undefined", "1e38", "-1.0E+38", "9.9e37", "nan", "2 A"])
def test_what_is_not_a_reading_is_refused_with_its_line(lab, cell):
    lab.write("r.csv", f"n,U_dut\n1,1.9998\n2,{cell}\n3,1.9998\n")
    result = cli(*RUN, "r.csv", *POINT)
    assert (result.exit_code, result.stderr[:14]) == (2, "r.csv:3: U_dut")
    assert not lab.records.exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (rows("U_dut", "{}", scale=1000), "check the column's unit"),
        (rows("n,U_dut", "1,{}", comma=True), "r.csv:2: more cells than headings"),
        (rows("U_dut,setting", "{},2.2"), "is far from"),
        (rows("left,right", "{},1.9998"), "--column U_dut="),
    ],
)
def test_a_file_that_would_mislead_is_refused(lab, text, message):
    result = cli(*RUN, lab.write("r.csv", text).name, *POINT)
    assert result.exit_code == 2
    assert message in result.stderr


def test_the_day_of_the_readings_is_the_date_of_calibration(lab):
    lab.write("r.csv", rows("U_dut", "{}"))
    run = cli_json(*RUN, "r.csv", *POINT, "--measured", "20 Feb 2026")
    assert "Date of calibration 2026-02-20 P" in pdf_pages(Path(run["certificate"]).read_bytes())[0]
    assert cli_json("history")["runs"][0]["began"][:10] == "2026-02-20"
    assert cli("verify", run["run"]).exit_code == 0
    assert (
        "certificate dated later" in cli(*RUN, "r.csv", *POINT, "--measured", "2001-01-01").stderr
    )
    assert cli(*RUN, "r.csv", *POINT, "--measured", "2099-01-01").exit_code == 2

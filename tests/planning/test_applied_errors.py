"""A standard's errors are applied from its certificate."""

from math import hypot, sqrt

import openpyxl
import pytest
from pytest import approx
from support import cli, cli_json, line_of

STABILITY = [{"limit": "1 ppm", "interval": "1 year", "source": "an example history"}]
OTHERS = {"expanded": "1 ppm", "k": 2}
AT_TEN = {"function": "dc_voltage", "values": "10 V", "error": "20 µV", "expanded": "6 µV", "k": 2}


def applied(point, name):
    return sum(line.value for line in point.budget if line.name.startswith(name))


@pytest.fixture
def correcting(lab):
    """Gives a bench whose calibrator really is 2 ppm low."""

    def make(*rows, keys=None, **certificate):
        inputs = {"U_ref": {"corrected": True} | (keys or {})}
        lab.write("procedures/dc-voltage.yaml", {"like": "dc-voltage", "inputs": inputs})
        certificate = {"uncertainty": list(rows), "stability": STABILITY} | certificate
        truth = {"5730A": {"flaws": {"dc_voltage": {"gain": "-2 ppm"}}}}
        return lab.bench({"truth": truth}, units={"5730A": {"certificate": certificate}})

    return make


def test_the_error_is_applied_and_the_stability_takes_the_place_of_the_specification(
    lab, correcting
):
    (point,) = lab.run("dc-voltage", "10 V", bench=correcting(AT_TEN)).points
    assert point.error == approx(0, abs=0.3e-6)
    assert applied(point, "U_ref") == approx(10 - 20e-6, abs=1e-9)
    assert hypot(line_of(point, "U_ref").u, line_of(point, "dU_cal").u) == approx(
        hypot(10e-6 / sqrt(3), 3e-6)
    )
    assert line_of(point, "dU_temp").u > 0
    assert point.conclusive


@pytest.mark.parametrize("stability", [[], [STABILITY[0] | {"interval": "90 days"}]])
def test_no_stability_is_invented(lab, correcting, stability):
    bench = correcting(AT_TEN, stability=stability)
    assert "'stability'" in " ".join(lab.plan("dc-voltage", "10 V", bench=bench).problems)


@pytest.mark.parametrize("point", ["5 V", "-10 V"])
def test_an_error_holds_at_its_own_value_alone(lab, correcting, point):
    rows = AT_TEN, AT_TEN | {"values": "3 V", "error": "6 µV"}, OTHERS
    assert lab.plan("dc-voltage", point, bench=correcting(*rows)).problems
    bench = correcting(*rows, keys={"corrected": "where certified"})
    (planned,) = lab.plan("dc-voltage", point, bench=bench).predictions
    assert applied(planned, "U_ref") == planned.nominal


def test_it_interpolates_when_told_to(lab, correcting):
    bench = correcting(
        AT_TEN, AT_TEN | {"values": "3 V", "error": "6 µV"}, keys={"interpolate": True}
    )
    (point,) = lab.plan("dc-voltage", "5 V", bench=bench).predictions
    assert applied(point, "U_ref") == approx(5 - 10e-6, abs=1e-10)


@pytest.mark.parametrize("name", ["errors.csv", "errors.xlsx"])
def test_the_rows_come_from_a_table_and_stay_in_the_record(lab, correcting, name):
    rows = [["Value (V)", "Error (µV)", "U (µV)", "k"], [10, 20, 6, 2]]
    if name.endswith("csv"):
        lab.write(name, "\n".join(";".join(map(str, row)) for row in rows))
    else:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(lab.folder / name)
    record = lab.run("dc-voltage", "10 V", bench=correcting(table=name))
    (lab.folder / name).unlink()
    assert record.points[0].error == approx(0, abs=0.3e-6)
    assert cli_json("verify", record.folder)["corrections"] == []


@pytest.mark.parametrize("as_dcc", [False, True])
def test_the_rows_come_from_a_calibration_of_our_own(lab, as_dcc):
    earlier = lab.run("dc-voltage", "1 V", bench="default")
    table = str(earlier.folder)
    if as_dcc:
        cli("report", earlier.folder, "--format", "dcc", "--output", table := "meter.xml")
    lab.write("ours.yaml", {"like": "dc-current-shunt", "inputs": {"dU_spec": {"corrected": True}}})
    certificate = {"table": table, "stability": STABILITY}
    bench = lab.bench(units={"3458A": {"certificate": certificate}})
    planned = lab.plan("ours.yaml", "1 mA", bench=bench, use={"shunt": "shunt-1k"})
    assert planned.problems == []
    point, name = planned.predictions[0], "dU_spec"
    assert applied(point, name) == approx(-earlier.points[0].error, abs=0.06e-6)


def test_recall_counts_only_what_the_correction_left(lab, correcting):
    lab.run("dc-voltage", "10 V", bench=correcting(AT_TEN))
    recall = "recall", "5730001", "--error", "50 µV"
    (point,) = cli_json(*recall, "--range", "11 V")["runs"][0]["points"]
    assert point["corrected"] == approx(30e-6, abs=0.3e-6)
    assert cli(*recall, "--range", "220 V").exit_code == 2

"""A source's limits bound its output. Its error is its setting less that output."""

import pytest
from support import cli, cli_json, pdf_pages

import calrunner

TESTER = """
model: Example tester
warm_up: 0 min
ports: {test: {terminals: [TEST, COM], voltage: 1200 V}}
sources:
  dc_voltage:
    ports: {output: test}
    ranges: {range: 1000 V, resolution: 1 V, max_current: 1 mA}
    accuracy: {source: an example, limit: "%s"}
"""


def imported(lab, where, point, volts):
    readings = lab.write("r.csv", f"point;reading (V)\n{point};{volts}\n{point};{volts}\n")
    run = cli("run", *where, "--readings", readings, "--yes", "--json")
    assert run.exit_code in (0, 1), run.stderr
    return calrunner.open_record(next(lab.records.glob("2*")))


@pytest.mark.parametrize(
    ("limit", "setting", "volts", "verdict", "lower", "upper"),
    [
        ("+20 % / -0 %", 500, 420, "fail", 500, 600),
        ("+20 % / -0 %", 500, 550, "pass", 500, 600),
        ("+20 % / -0 %", 500, 601, "fail", 500, 600),
        ("+20 % / -0 %", -500, -550, "pass", -600, -500),
        ("+20 % / -0 %", -500, -420, "fail", -600, -500),
        ("at most +10 V", 500, 420, "pass", None, 510),
        ("at most +10 V", 500, 520, "fail", None, 510),
        ("at least -10 V", 500, 480, "fail", 490, None),
    ],
)
def test_of_a_data_sheet(lab, job, limit, setting, volts, verdict, lower, upper):
    lab.write("instruments/tester.yaml", TESTER % limit)
    where = job("tester", {"method": "source", "points": f"{setting} V"})
    (point,) = imported(lab, where, f"{setting} V", volts).as_json()["points"]
    assert (point["verdict"], point["error"]) == (verdict, pytest.approx(setting - volts))
    assert point["limits"] == {"of": "output", "lower": lower, "upper": upper}


def test_of_a_procedure_which_is_told_how_it_was_read(lab, job):
    lab.write("instruments/tester.yaml", TESTER % "1 %")
    section = {"method": "source", "points": "500 V", "tolerance": {"limit": "+20 % / -0 %"}}
    (point,) = imported(lab, job("tester", section), "500 V", 420).points
    assert point.verdict == "fail"
    assert "is taken of the output" in " ".join(point.warnings)


@pytest.mark.parametrize(("gain", "verdict"), [("-0.15 %", "fail"), ("0.15 %", "pass")])
def test_a_points_own_are_judged_and_printed_as_written(job, gain, verdict):
    where = job(
        "5500A",
        {"method": "source", "points": {"at": "10 V", "limits": "9.99 V to 10.02 V"}},
        units={"cal": {"model": "5500A"}},
        simulation={"truth": {"cal": {"flaws": {"dc_voltage": {"gain": gain}}}}},
    )
    run = cli_json("run", *where, "--use", "reference=3458A", "--yes", status=verdict == "fail")
    (point,) = run["points"]
    assert point["verdict"] == verdict
    assert (point["lower"] <= point["indicated"] <= point["upper"]) == (verdict == "pass")
    pages = " ".join(pdf_pages(calrunner.open_record(run["run"]).report("pdf")))
    assert "9.99000 V 10.02000 V" in pages.replace(" .", ".")


def test_those_of_a_resistor_bound_its_true_value(job):
    point = {"at": "100 Ω", "limits": "99.9 Ω to 100.5 Ω"}
    where = job("example-decade", {"method": "resistor", "points": point})
    (planned,) = cli_json("plan", *where)["points"]
    assert planned["error_limits"] == pytest.approx([-0.5, 0.1])

"""A source and a meter of any quantity, both worked by hand."""

from math import hypot, sqrt
from pathlib import Path

import pytest
from pytest import approx
from support import START, cli, cli_json, dcc_schema, pdf_pages

import calrunner


def files(lab, function, range, step, limit, points):
    sheet = {
        "ranges": {"range": range, "resolution": step},
        "accuracy": {"source": "example", "limit": limit},
    }
    for model, kind, port in (("box", "sources", "output"), ("meter", "measures", "input")):
        ports = {port: {"terminals": ["HI", "LO"]}}
        lab.write(
            f"instruments/{model}.yaml", {"model": model, "ports": ports, kind: {function: sheet}}
        )
    units = {"reference": {"model": "box"}, "dut": {"model": "meter"}}
    truth = {"dut": {"flaws": {function: {"offset": step}}}}
    bench = {"lab": {"name": "Example", "address": "Example"}, "units": units}
    lab.write("bench.yaml", bench | {"simulation": {"start": START, "truth": truth}})
    procedure = {
        "title": "Example",
        "roles": {"reference": {"source": function}, "dut": {"meter": function}},
        "model": "error = X + dX - R",
        "inputs": {
            "X": {"read": "dut"},
            "dX": {"resolution": "dut"},
            "R": {"specification": "reference"},
        },
        "tolerance": {"specification": "dut"},
        "steps": [{"connect": {"reference.output": "dut.input"}, "points": points}],
    }
    return lab.write("any.yaml", procedure)


@pytest.mark.parametrize(
    ("function", "range", "step", "limit", "point", "figures", "shown"),
    [
        ("capacitance", "1 µF", "1 nF", "5 nF", "470 nF", (470e-9, 1e-9, 5e-9), "0.4710 µF"),
        ("frequency", "10 kHz", "1 Hz", "5 Hz", "1 kHz", (1e3, 1, 5), "1.0010 kHz"),
        ("temperature", "400 °C", "0.1 °C", "0.5 °C", "-40 °C", (-40, 0.1, 0.5), "−39.90 °C"),
        ("temperature", "400 °C", "0.1 °C", "0.5 K", "373.15 K", (100, 0.1, 0.5), "100.10 °C"),
        ("temperature", "400 °C", "0.1 °C", "0.5 K", "0 °C", (0, 0.1, 0.5), "0.10 °C"),
        ("pressure", "2 bar", "1 hPa", "5 hPa", "1 bar", (1e5, 100, 500), "100100 Pa"),
    ],
)
def test_it_ends_in_a_certificate(lab, function, range, step, limit, point, figures, shown):
    nominal, count, tolerance = figures
    run = cli_json("run", files(lab, function, range, step, limit, [point]), "--yes")
    (result,) = run["points"]
    assert (result["nominal"], result["error"]) == (approx(nominal), approx(count, rel=1e-6))
    assert result["u"] == approx(hypot(count / 2, tolerance) / sqrt(3), rel=1e-6)
    assert shown.replace(" ", "") in "".join(
        pdf_pages(Path(run["certificate"]).read_bytes())
    ).replace(" ", "")
    assert cli("verify", run["run"]).exit_code == 0
    if schema := dcc_schema():
        schema.validate(calrunner.open_record(run["run"]).report("dcc").decode())
    lab.assert_safe()


def test_a_negative_capacitance_cannot_be_put_out(lab):
    procedure = files(lab, "capacitance", "1 µF", "1 nF", "1 %", ["1 nF"])
    assert "cannot put out" in cli("plan", procedure, "--points", "-1 nF").stderr

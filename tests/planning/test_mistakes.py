"""Slips in a lab's own files that would otherwise give a plausible, wrong certificate."""

import pytest

from calrunner import InputError

REFERENCE = "(U_ref + dU_temp + dU_lin + dU_res + dU_cal + dU_emf + dU_load)"
METER = "model: Example\nports: {volts: {terminals: [V, COM]}}\nmeasures:\n  dc_voltage:\n"


@pytest.mark.parametrize("model", ["{} - (U_dut + dU_dut_res)", "U_dut + dU_dut_res + {}"])
def test_an_error_with_a_wrong_sign(lab, model):
    lab.procedure("dc-voltage", model=f"error = {model.format(REFERENCE)}")
    with pytest.raises(InputError, match=r"yaml:\d+: 'error' must be the unit's value, U_dut,"):
        lab.plan("dc-voltage", "10 V")


def test_a_missing_comma_between_points(lab):
    step = {"connect": {"reference.output": "dut.input"}, "points": ["1 V 10 V"]}
    lab.procedure("dc-voltage", steps=[step])
    with pytest.raises(InputError, match="is a comma missing"):
        lab.plan("dc-voltage")


@pytest.mark.parametrize(
    ("function", "message"),
    [
        ("    ranges: [6 V]", "meter.yaml:4: .* 'ports: {input: NAME}'"),
        ("    ranges: {range: 6 V, resolution: 1 MV}", "meter.yaml:5: .* larger than the range"),
    ],
)
def test_a_meters_file(lab, function, message):
    lab.write("instruments/meter.yaml", METER + function)
    with pytest.raises(InputError, match=message):
        lab.plan("dc-voltage", dut="meter")


def test_a_change_to_a_list_of_tables(lab):
    change = "like: 5730A\nsources:\n  dc_voltage: {accuracy: {checked: true}}"
    lab.write("instruments/5730A.yaml", change)
    with pytest.raises(InputError, match=r"5730A.yaml:3: accuracy is a list"):
        lab.plan("dc-voltage")


@pytest.mark.parametrize(
    ("row", "message"),
    [({"function": "dc_volts", "k": 2}, "dc_voltage"), ({"k": 95}, "not a percentage")],
)
def test_a_certificates_row(lab, row, message):
    certificate = {"uncertainty": [{"expanded": "1 ppm"} | row]}
    bench = lab.bench(units={"5730A": {"certificate": certificate}})
    with pytest.raises(InputError, match=rf"test-bench.yaml:\d+: .*{message}"):
        lab.plan("dc-voltage", bench=bench)

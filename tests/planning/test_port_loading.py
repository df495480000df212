"""A meter loads a shunt, wherever its file states its resistance."""

import pytest
from meters import accuracy

PROCEDURE = {
    "title": "Example",
    "roles": {
        "dut": {"source": "dc_current"},
        "reference": {"meter": "dc_voltage"},
        "shunt": {"standard": "resistance"},
    },
    "readings": 3,
    "model": ["I = U / R", "error = I_set - I"],
    "measurand": "I",
    "inputs": {
        "U": {"read": "reference"},
        "R": {"certificate": "shunt"},
        "I_set": {"setting": "dut"},
    },
    "coverage": {"k": 2},
    "tolerance": {"specification": "dut", "interval": "1 year"},
    "steps": [{"connect": {"dut.output": "shunt.current", "shunt.potential": "reference.input"}}],
}


@pytest.mark.parametrize("rating", [{}, {"voltage": "1000 V"}])
def test_the_resistance_of_a_port_is_corrected_for(lab, rating):
    port = {"terminals": ["V", "COM"], "resistance": "10 MΩ"} | rating
    function = {"ranges": {"range": "2 V", "resolution": "1 µV"}, "accuracy": accuracy("10 ppm")}
    sheet = {"model": "Example meter", "warm_up": "0 min", "ports": {"input": port}}
    lab.write("instruments/voltmeter.yaml", sheet | {"measures": {"dc_voltage": function}})
    bench = lab.bench(units={"voltmeter": {"model": "voltmeter"}})
    procedure = lab.write("procedures/example.yaml", PROCEDURE)
    use = {"reference": "voltmeter", "shunt": "shunt-1k"}
    (point,) = lab.run(procedure, "1 mA", bench=bench, use=use).points
    # 10 MΩ beside 1 kΩ takes 100 ppm of the current, which is 100 nA.
    assert abs(point.error) < 10e-9

"""The reader that all YAML files share, and the budget file."""

import warnings
from pathlib import Path

import pytest
from pytest import approx
from support import cli, cli_json, pdf_pages

import calrunner
from calrunner import InputError
from calrunner.definitions.loading import load_equipment
from calrunner.errors import InputWarning
from calrunner.parsing.document import read_document

BUDGET = """\
title: Example
model: I = U / R
unit: mA
inputs:
  U: {value: 2 V, limit: 30 µV, distribution: rectangular}
  R: {value: 100 ohm, expanded: 20 ppm, k: 2}
"""
U = 20 * (15e-6**2 / 3 + 1e-5**2) ** 0.5


def load(text, encoding="utf-8"):
    Path("b.yaml").write_bytes(text.encode(encoding))
    return calrunner.load_budget("b.yaml")


def test_budget_json_has_the_keys_of_the_contract():
    load(BUDGET)
    result = cli_json("budget", "b.yaml", "--monte-carlo", "--trials", 20000, "--seed", 4)
    assert (result["value"], result["unit"], result["u"], result["dof"]) == (
        20,
        "mA",
        approx(U),
        None,
    )
    assert (result["k"], result["U"]) == (2, approx(2 * U))
    assert "does not validate" in result["warnings"][0]  # the rectangular term is the larger
    assert result["reported"] == {"value": "20.00000", "U": "0.00053"}
    assert result["budget"][1] == {
        "name": "R",
        "value": 100,
        "unit": "ohm",
        "u": approx(1e-3),
        "distribution": "normal",
        "dof": None,
        "sensitivity": approx(-0.2),
        "contribution": approx(2e-4),
        "source": "stated",
    }
    sampled = result["monte_carlo"]
    assert (sampled["trials"], sampled["u"]) == (20000, approx(U, rel=0.03))
    assert {"value", "symmetric", "shortest", "validates_first_order"} <= sampled.keys()


def test_budget_prints_a_table_and_a_pdf():
    load(BUDGET.replace("Example", "'[bold]Example #x'"))
    shown = cli("budget", "b.yaml", "--pdf", "b.pdf").stdout
    for text in (shown, pdf_pages(Path("b.pdf").read_bytes())[0]):
        assert "[bold]Example #x" in text
        assert "I = 20.00000 mA ± 0.00053 mA" in text


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp1251"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_any_usual_encoding_loads(encoding, line_end):
    assert load(BUDGET.replace("\n", line_end), encoding).evaluate().u == approx(U)


@pytest.mark.parametrize(
    ("name", "page"),
    [("1 kΩ", "cp1253"), ("Харьков", "cp1251"), ("Zakład", "cp1250"), ("Müller", "cp1252")],
)
def test_letters_in_a_code_page_are_a_guess_that_is_owned_up_to(name, page):
    Path("a.yaml").write_bytes(f"name: {name}".encode(page))
    with pytest.warns(InputWarning, match=f"a.yaml:1: .* read as {page}"):
        assert read_document(Path("a.yaml")).data == {"name": name}
    Path("a.yaml").write_bytes(f"# encoding: {page}\nname: {name}".encode(page))
    with warnings.catch_warnings(action="error"):
        assert read_document(Path("a.yaml")).data == {"name": name}


def test_text_that_looks_like_something_else_is_not_mangled(lab):
    serials = ["0012345", "1.10", "4:1", "ON", "NO", "1e3", "2026-01-02"]
    units = "".join(f"  u{n}: {{model: WLN-6, serial: {s}}}\n" for n, s in enumerate(serials))
    bench = load_equipment(
        lab.write("b.yaml", f"lab: {{name: x, country: NO}}\nunits:\n{units}")
    ).bench
    assert [unit.serial for unit in bench.units.values()] == serials


@pytest.mark.parametrize(
    ("clean", "typed"),
    [("2 V", "2,0 V"), ("30 µV", "3e-5V"), ("30 µV", "0,0015 %"), ("k: 2", "k: .2e1")],
)
def test_numbers_as_typed_inside_braces(clean, typed):
    assert load(BUDGET.replace(clean, typed)).evaluate().u == approx(U)


@pytest.mark.parametrize(
    ("clean", "typed", "message"),
    [
        (
            "unit: mA",
            "unit: mA\nunit: A",
            "b.yaml:4: the key 'unit' is repeated: it is also on line 3",
        ),
        ("distribution", "distrbution", "b.yaml:5: .*did you mean 'distribution'"),
        ("rectangular", "square", "b.yaml:5: .*should be 'rectangular'"),
        ("  R:", "\tR:", "b.yaml:6: YAML does not allow a tab"),
        ("2 V", "1,000 V", "b.yaml:5: .*ambiguous"),
        ("30 µV", "30 µA", "b.yaml:5: .*expected a value in V"),
        ("30 µV", "-30 µV", "b.yaml:5: .*negative"),
        ("U / R", "U + R", "b.yaml:2: the units do not agree"),
        ("U / R", "U / Rx", "b.yaml:2: .*did you mean 'R'"),
        ("U / R", "U", "b.yaml:6: .*does not use this input"),
        ("unit: mA", "unit: mV", "b.yaml:3: the model gives A"),
        (", k: 2", "", "b.yaml:6: .*needs either k or a probability"),
        ("100 ohm", "0 ohm", "b.yaml:6: .*of a value of zero"),
        ("k: 2}", "k: 2", "b.yaml:7: not valid YAML.*begins on line 6"),
        ("title: Example", "title:", "b.yaml:1: title: has no value"),
        (
            "value: 2 V, limit: 30 µV, distribution: rectangular",
            "readings: [2,1, 2,2]",
            "b.yaml:5: is the comma",
        ),
        (
            "value: 2 V, limit: 30 µV, distribution: rectangular",
            "readings: [2, 9.9e37], unit: V",
            "b.yaml:5: .*overload",
        ),
        ("unit: mA", "correlations: [[U, R, 1.2]]", "b.yaml:3: .*from -1 to 1"),
    ],
)
def test_a_bad_file_gets_its_line_and_cause(clean, typed, message):
    with pytest.raises(InputError, match=message):
        load(BUDGET.replace(clean, typed))
    result = cli("budget", "b.yaml")
    assert result.exit_code == 2
    assert "Traceback" not in result.stderr


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))


@pytest.mark.parametrize(
    "text",
    ["#" * 5_000_001, "a: " + "[" * 5000 + "]" * 5000, BOMB],
    ids=["size", "nesting", "aliases"],
)
def test_limits(text):
    with pytest.raises(InputError, match="limit of"):
        load(text)


@pytest.mark.parametrize(
    ("model", "unit", "inputs", "value"),
    [
        ("y = a * (t - t0)", "1", "a: {value: 1 1/K}, t0: {value: 20 °C}", 3),
        ("y = a * (t - t0)", "1", "a: {value: 1 1/K}, t0: {value: 293.15 K}", 3),
        ("y = a * (t - t0)", "1", "a: {value: 1 1/K}, t0: {value: 0 °C}", 23),
        ("y = t + dt", "°C", "dt: {value: 0 °C}", 23),
        ("y = t + dt", "K", "dt: {value: 0.5 K}", 296.65),
        ("y = t - t0", "°C", "t0: {value: 20 °C}", 3),
        ("y = t - t0 + d", "K", "t0: {value: 20 °C}, d: {value: 0 °C}", 3),
        ("y = t - t0 + d", "K", "t0: {value: 293.15 K}, d: {value: 0 °C}", 3),
        ("y = t - t0 + d", "°C", "t0: {value: 20 °C}, d: {value: 0.5 °C}", 3.5),
        ("y = t - (t0 + d)", "°C", "t0: {value: 0 °C}, d: {value: 0 °C}", 23),
    ],
)
def test_celsius_as_a_temperature(model, unit, inputs, value):
    text = (
        f"model: {model}\nunit: {unit}\ninputs: {{t: {{value: 23 °C, standard: 0.1 °C}}, {inputs}}}"
    )
    result = load(text).evaluate()
    assert (result.value, result.u, result.warnings) == (approx(value), approx(0.1), [])


def test_celsius_as_a_difference_is_taken_as_written_and_says_so():
    result = load(
        "model: y = a * t\ninputs: {a: {value: 3 V/K}, t: {value: 2 °C, standard: 1 K}}"
    ).evaluate()
    assert (result.value, result.u) == (6, 3)
    assert "taken as written" in result.warnings[0]


@pytest.mark.parametrize(
    ("model", "inputs", "value", "doubt"),
    [
        ("y = t - a + b\nunit: K", "a: {value: 20 °C}, b: {value: 1 °C}", 4, "taken as written"),
        ("y = t - a - b", "a: {value: 77 K}, b: {value: 0 K}", -54, "a is taken as a difference"),
    ],
)
def test_a_doubtful_temperature_is_pointed_out(model, inputs, value, doubt):
    text = f"model: {model}\ninputs: {{t: {{value: 23 °C, standard: 0.1 °C}}, {inputs}}}"
    result = load(text).evaluate()
    assert result.value == approx(value)
    assert doubt in result.warnings[0]


def test_kelvin_with_a_correction_in_celsius_can_be_shown_in_celsius():
    inputs = "{T: {value: 300 K, standard: 0.1 K}, d: {value: 0.5 °C}}"
    result = load(f"model: t = T + d\ninputs: {inputs}").evaluate()
    assert (result.value, result.unit) == (approx(27.35), "°C")
    assert [(line.value, line.unit) for line in result.budget] == [(300, "K"), (0.5, "°C")]


@pytest.mark.parametrize(
    ("entry", "u", "doubted"),
    [
        ("value: 45 %RH, standard: 2 %RH", 0.02, False),
        ("value: 12, standard: 2, unit: ppm", 2e-6, False),
        ("value: 0, standard: 2, unit: ppm", 2e-6, False),
        ("value: 0.5, standard: 2 %", 0.01, False),
        ("value: 45 %, standard: 2 %", 0.009, True),
    ],
)
def test_a_value_that_is_itself_a_ratio(entry, u, doubted):
    result = load(f"model: y = x\ninputs: {{x: {{{entry}}}}}").evaluate()
    assert result.u == approx(u)
    assert ["write 0.02" in warning for warning in result.warnings] == [True] * doubted


def test_decibels_are_not_mixed_with_ratios():
    ratio = "unit: dB\ninputs: {x: {value: 100, standard: 1 %}}"
    assert load(f"model: y = 20 * log10(x)\n{ratio}").evaluate().u == approx(0.086859, rel=1e-4)
    with pytest.raises(InputError, match="only by log10"):
        load(f"model: y = x\n{ratio}")
    with pytest.raises(InputError, match="needs a value in dB"):
        load("model: y = x\ninputs: {x: {value: 100, standard: 0.1 dB}}")

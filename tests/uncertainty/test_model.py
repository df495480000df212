from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from calrunner.uncertainty.errors import BudgetError
from calrunner.uncertainty.model import parse_model


def value(text, **inputs):
    return float(parse_model([text]).evaluate(inputs))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("y = -x^2", -9),
        ("y = 2**x**2", 512),
        ("y = 2 × x − 1", 5),
        ("y = x – 1", 2),
        ("y = x² / 2 / 3", 1.5),
        ("y = x", 3),
    ],
)
def test_arithmetic(text, expected):
    assert value(text, x=3.0) == expected


def test_a_name_stays_as_it_was_typed():
    assert parse_model(["y = µ + δU"]).inputs == ["µ", "δU"]


@pytest.mark.parametrize(
    "expression",
    ["__import__('os')", "open('f')", "x.real", "x[0]", "(lambda: 1)()", "x if x else 1", "x < 1",
     "'a'", "[x]", "x % 2", "sqrt(x, x)", "sqrt(x=1)", "1j", "True", "x # more", "1e999", ""],
)  # fmt: skip
def test_a_model_can_use_nothing_but_its_listed_functions(expression):
    with pytest.raises(BudgetError):
        parse_model([f"y = {expression}"])


@pytest.mark.parametrize(
    "expression", ["x+" * 6000 + "x", "(" * 900 + "x" + ")" * 900, "-" * 9000 + "x"]
)
def test_enormous_models_are_refused(expression):
    with pytest.raises(BudgetError, match=r"limit|nested"):
        parse_model([f"y = {expression}"])


def test_a_long_sum_is_no_trouble():
    assert value("y = " + "+".join(["x"] * 900), x=1.0) == 900


def combine(children):
    operations = {"+": lambda a, b: a + b, "-": lambda a, b: a - b, "*": lambda a, b: a * b}
    return st.builds(
        lambda a, sign, b: (f"({a[0]} {sign} {b[0]})", operations[sign](a[1], b[1])),
        children,
        st.sampled_from(list(operations)),
        children,
    )


@given(st.recursive(st.sampled_from([("a", 1.5), ("b", -2.0), ("3", 3.0)]), combine, max_leaves=20))
def test_any_expression_gives_what_arithmetic_gives(expression):
    assert value(f"y = {expression[0]}", a=1.5, b=-2.0) == approx(expression[1])


@given(st.text("ab12.e+-*/^(), =sqrt\\\0µ'", max_size=16))
def test_no_text_breaks_the_parser(text):
    with suppress(BudgetError):
        model = parse_model([f"y = {text}"])
        assert model.evaluate(dict.fromkeys(model.inputs, 1.0)).shape == ()

"""Numbers, units, points, formulas and dates as people type them."""

from contextlib import suppress
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calrunner.parsing.dates import parse_date
from calrunner.parsing.formula import parse_formula
from calrunner.parsing.points import parse_point
from calrunner.parsing.quantities import parse_in, parse_quantity, parse_span

SPELLINGS = {
    (2.0, "V"): [
        "2V",
        "2 V",
        "2\u00a0V",
        "2\u202fV",
        "+2.0 V",
        "2. V",
        "2000 mV",
        "2 000 mV",
        "±2 V",
    ],
    (2.5, "V"): ["2,5 V", "25e-1 V", "0,0025 kV", "2.5 volt"],
    (-0.002, "V"): ["−2 mV", "–.002 V", "-2E-3V", "−2×10⁻³ V", "-2 x 10^-3 V"],
    (1.999837, "V"): ["1.999 837 V", "1,999837 V", "1,999 837 V"],
    (1234567.5, "Hz"): ["1,234,567.5 Hz", "1.234.567,5 Hz", "1'234'567.5 Hz", "1_234_567.5 Hz"],
    (1e-7, "A"): ["0.1 uA", "0.1 \u00b5A", "0.1 \u03bcA", "100 nA"],
    (1e-3, "ohm"): ["1 m\u03a9", "1 m\u2126", "1 mohm", "1 mOhm", "1 milliohms"],
    (1e6, "ohm"): ["1 MΩ", "1 Mohm"],
    (2e-5, ""): ["0.002 %", "0,002%", "20 ppm", "20 µV/V", "2e-5"],
    (2.0, "K"): ["2 K", "2 °C", "2°C", "2 ºC", "2 ℃", "2 degC"],
    (1.5e-5, "1/K"): ["15 ppm/K", "15e-6 1/K", "15e-6/°C", "0.000015 1/K", "15e-6 K⁻¹"],
}


@pytest.mark.parametrize(
    ("value", "unit", "text"), [(*k, t) for k, v in SPELLINGS.items() for t in v]
)
def test_spellings(value, unit, text):
    assert parse_in(text, unit) == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,000 V", "ambiguous: write 1000 or 1.000"),
        ("2 mv", "letter case matters"),
        ("2 A", "expected a value in V"),
        ("2", "expected a value in V"),
        ("1.2.3 V", "one number"),
        ("10 00 V", "one number"),
        ("1e999 V", "too large"),
        ("nan V", "expected a number"),
        ("2 V^9^9^9", "not a known unit"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_in(text, "V")


@given(
    st.decimals(-(10**6), 10**6, places=4),
    st.sampled_from([("n", -9), ("µ", -6), ("u", -6), ("m", -3), ("", 0), ("k", 3), ("M", 6)]),
    st.sampled_from(["", " ", "\u00a0"]),
    st.sampled_from([".", ","]),
    st.sampled_from(["", " ", "\u2009"]),
)
def test_any_written_quantity_reads_back_exactly(number, prefix, gap, point, group):
    written = (
        f"{number:,f}".replace(",", "_").replace(".", point).replace("_", group).replace("-", "−")
    )
    assert parse_in(f"{written}{gap}{prefix[0]}V", "V") == float(Decimal(number).scaleb(prefix[1]))


@given(st.text("0123456789.,eE+-−± _'/*^()%µmkMVAΩ°C²x×\n", max_size=14) | st.text(max_size=10))
def test_no_text_breaks_a_parser(text):
    for parse in (parse_point, parse_span, parse_formula, parse_date):
        with suppress(ValueError):
            parse(text)
    with suppress(ValueError):
        assert abs(parse_quantity(text).value) < float("inf")


@pytest.mark.parametrize(
    "text", ["2 V 1 kHz", "2V 1kHz", "2000 mV @ 1000 Hz", "2,0 V, 1 kHz", "2 V at 1e3 Hz"]
)
def test_points(text):
    point = parse_point(text)
    assert (point.level.value, point.frequency, point.step) == (2.0, 1000.0, "")


def test_a_point_may_name_its_step():
    assert parse_point("10 kΩ 2-wire").step == "2-wire"


@pytest.mark.parametrize(
    "text",
    ["2026-03-31", "2026/3/31", "31.03.2026", "31. 3. 2026.", "3/31/2026", "31 March 2026",
     "Mar 31st, 2026", "31-MAR-2026", "20260331", "2026-03-31 00:00:00"],
)  # fmt: skip
def test_dates(text):
    assert parse_date(text) == date(2026, 3, 31)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("01/02/2026", "could be swapped"), ("31.03.26", "four-digit"), ("2026-02-30", "not a date")],
)
def test_doubtful_dates_are_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_date(text)

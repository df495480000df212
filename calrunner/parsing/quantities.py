"""Numbers and quantities as people type them."""

import re
from dataclasses import dataclass
from decimal import Decimal

from calrunner.parsing.text import SPACES
from calrunner.parsing.units import NUMBER, Dimension, Measure, describe, parse_unit

_MINUS = str.maketrans(dict.fromkeys("−–‑‒", "-"))
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_NUMBER = re.compile(
    r"""(?P<sign>[-+]?)\ ?
    (?P<digits>
        [1-9]\d{0,2}(?:,\d{3})+\.\d+ | [1-9]\d{0,2}(?:,\d{3}){2,}(?!\d)
      | [1-9]\d{0,2}(?:\.\d{3})+,\d+
      | (?=[.,]?\d) (?:\d{1,3}(?:[ _'’]\d{3})+(?!\d) | \d*)
        (?:[.,] (?:(?:\d{3}[ _'’])+\d{1,4}(?![\d/]) | \d*))?
    )
    (?: [eE](?P<exponent>[-+]?\d+)
      | \ ?[x×*·]\ ?10(?:\^|\*\*|(?=[⁰¹²³⁴-⁹⁻]))(?P<power>[-+⁻]?[\d⁰¹²³⁴-⁹]+) )?""",
    re.VERBOSE | re.ASCII,
)
# What instruments send in place of a reading: 1e38 and 9.9e37.
OVERLOAD = 1e37


@dataclass(frozen=True)
class Quantity:
    """`value` is in SI units, except that a temperature keeps the zero of its scale."""

    value: float
    unit: Measure
    text: str

    @property
    def dimension(self) -> Dimension:
        return self.unit.dimension

    def expect(self, dimension: Dimension) -> float:
        if self.dimension != dimension:
            wanted = describe(dimension)
            if dimension != NUMBER:
                wanted = f"a value in {wanted}"
            raise ValueError(f"expected {wanted}, not {self.text!r}")
        return self.value

    def on_scale(self, unit: str) -> float:
        """As `expect`, and a temperature is moved to the zero of that unit."""
        wanted = parse_unit(unit)
        value = self.expect(wanted.dimension)
        if self.unit.zero == wanted.zero:
            return value
        return round(value + self.unit.zero - wanted.zero, 10)


def tidy(text: object) -> str:
    if isinstance(text, list | dict) or text is None:
        raise ValueError("expected a single value here")
    return " ".join(str(text).translate(SPACES).translate(_MINUS).split())


def split_number(text: str, decimal_comma: bool = False) -> tuple[Decimal, str]:
    """The number at the start of the text, and the rest.

    With `decimal_comma`, the caller knows that 1,000 is one and not a thousand.
    """
    match = _NUMBER.match(text[:200])
    if not match:
        raise ValueError(f"expected a number, not {text[:40]!r}")
    digits = re.sub(r"[ _'’]", "", match["digits"])
    if not decimal_comma and re.fullmatch(r"[1-9]\d{0,2},\d{3}", match["digits"]):
        raise ValueError(
            f"{text!r} is ambiguous: write {digits.replace(',', '')} or {digits.replace(',', '.')}"
        )
    if digits.count(",") > 1 or digits.rfind(".") > digits.rfind(","):
        digits = digits.replace(",", "")
    elif "," in digits:
        digits = digits.replace(".", "").replace(",", ".")
    exponent = int((match["exponent"] or match["power"] or "0").translate(_RAISED))
    if abs(exponent) > 99 or match.end() == 200:
        raise ValueError(f"{text[:40]!r} is too large or too small a number")
    return Decimal(f"{match['sign']}{digits}e{exponent}"), text[match.end() :].strip()


def parse_quantity(text: object, default_unit: str = "", decimal_comma: bool = False) -> Quantity:
    text = tidy(text)
    number, rest = split_number(re.sub(r"^(±|\+/?-) ?", "", text), decimal_comma)
    if re.match(r"[.,]|\d(?! ?/)", rest):
        raise ValueError(f"cannot read {text[:40]!r} as one number with a unit")
    unit = parse_unit(rest or default_unit)
    return Quantity(float(number * unit.scale), unit, text)


def parse_in(text: object, unit: str) -> float:
    """The SI value of a quantity that must have the dimension of `unit`."""
    return parse_quantity(text).expect(parse_unit(unit).dimension)


@dataclass(frozen=True)
class Span:
    low: float
    high: float
    dimension: Dimension
    text: str
    zero: float = 0.0

    @property
    def ends(self) -> tuple[float, float]:
        """With a margin for the meter's load on a nominal value."""
        return self.low - 1e-6 * abs(self.low), self.high + 1e-6 * abs(self.high)

    def holds(self, value: float) -> bool:
        return self.ends[0] <= value <= self.ends[1]


def parse_span(text: object) -> Span:
    """One value, "40 Hz to 20 kHz", "(2.2 to 11) V", "1 V – 2 V", "23 ± 2 °C" or "up to 80 %"."""
    text = tidy(text)
    plain = re.sub(r"^\((.*)\) ?(.*)$", r"\1 \2", text.replace("—", "-")).strip()
    if top := re.match(r"(?i)(up to |≤ ?|<=? ?)", plain):
        high = parse_quantity(plain[top.end() :])
        return Span(0.0, high.value, high.dimension, text, high.unit.zero)
    # A dash joins two ends only after a number or a unit; elsewhere it is a sign or an exponent.
    joints = r" ?(±|\+/?-| to | ?… ?| ?\.\.\.? ?|(?<=[^\s^*(])(?<!\d[eE]) ?-(?= ?-?[\d.]))(?<=.) ?"
    parts = re.split(joints, plain, maxsplit=1)
    if len(parts) == 1:  # one value is both ends
        parts = [plain, "", plain]
    first, joint, second = parts
    end = parse_quantity(second)
    start = parse_quantity(first, end.unit.text)
    middle = start.expect(end.dimension)
    if joint in ("±", "+-", "+/-"):
        return Span(middle - end.value, middle + end.value, end.dimension, text, start.unit.zero)
    low = start.on_scale(end.unit.text)
    if low > end.value and low > 0:
        raise ValueError(f"{text!r} must run from low to high")
    return Span(min(low, end.value), max(low, end.value), end.dimension, text, end.unit.zero)

"""Results as text. Every report that a person reads takes its numbers from here."""

import re
from decimal import Decimal
from typing import TYPE_CHECKING

from calrunner.notation import power_for, shifted, show, symbol
from calrunner.uncertainty import rounding
from calrunner.uncertainty.result import Line, Result

if TYPE_CHECKING:  # 'calrunner budget' should not pay for importing it
    from calrunner.records.entries import Figures

UNDECIDED, FLICKER = " *", " †"  # after a verdict
CHECK_WORDS = {True: "pass", False: "fail", None: "not made"}


def typeset(text: str) -> str:
    """Hyphens that are minus signs become minus signs."""
    return re.sub(r"(?<![\w])-(?=[\d.])|(?<=\de)-", "−", text)


def with_prefix(number: str | Decimal, unit: str, power: int) -> str:
    return f"{shifted(number, power)} {symbol(unit, power)}".strip()


def to_digits(value: float, unit: str, digits: int) -> str:
    """With trailing zeros, which show how many digits are meant."""
    rounded = rounding.significant(value, digits)
    power = power_for(float(rounded), unit)
    if rounded and not -7 < rounded.adjusted() - power < 9:
        return f"{value:.{digits - 1}e} {symbol(unit)}".strip()
    return with_prefix(rounded, unit, power)


def statement(result: Result, relative: bool = False) -> str:
    """For instance "error = -170 µV ± 130 µV (k = 2.00, p = 95.45 %)"."""
    if result.value is None:
        return f"{result.name}: no reading"
    both = plus_or_minus(result.value, float(result.reported["U"]), result.unit)
    share = f", {relative_u(result)} of the value" if relative and result.value else ""
    coverage = f"k = {result.k:.2f}, p = {100 * result.probability:.4g} %"
    return f"{result.name} = {both} ({coverage}{share})"


def relative_u(result: Result) -> str:
    return f"{to_digits(100 * result.U / abs(result.value), '', 2)} %"


def series(values: list[float], unit: str) -> list[str]:
    """Readings with one prefix and one number of decimals, and none of their digits lost."""
    numbers = [Decimal(f"{value:.10g}") for value in values]
    place = Decimal(1).scaleb(min(int(number.as_tuple().exponent) for number in numbers))
    power = power_for(max(map(abs, values)), unit)
    return [
        with_prefix(rounding.to_place_of(float(number), place), unit, power) for number in numbers
    ]


def percent(probability: float | None) -> str:
    if probability is None:
        return ""
    return "< 0.01 %" if probability < 1e-4 else f"{100 * probability:.2f} %"


def budget_rows(result: Result, relative: bool = False) -> list[dict[str, str]]:
    return [_budget_row(result, line, relative and bool(result.value)) for line in result.budget]


def _budget_row(result: Result, line: Line, relative: bool) -> dict[str, str]:
    u, contribution = to_digits(line.u, line.unit, 3), to_digits(line.contribution, result.unit, 3)
    if relative:
        contribution = to_digits(100 * line.contribution / abs(result.value), "", 3) + " %"
        u = to_digits(100 * line.u / abs(line.value), "", 3) + " %" if line.value else u
    return {
        "name": line.name,
        "value": show(line.value, line.unit, 9),
        "u": u,
        "distribution": "type A, t" if line.distribution == "t" else line.distribution,
        "dof": degrees(line.dof),
        "sensitivity": f"{line.sensitivity:.5g}",
        "contribution": contribution,
        "share": f"{100 * result.share(line):.1f} %",
        "source": line.source,
    }


def combined(result: Result, relative: bool = False) -> str:
    u = to_digits(result.u, result.unit, 5)
    if relative and result.value:
        u += f" ({to_digits(100 * result.u / abs(result.value), '', 3)} %)"
    expanded = to_digits(result.U, result.unit, 5)
    return f"u = {u}, degrees of freedom {degrees(result.dof)}, U = {expanded}"


def degrees(dof: float | None) -> str:
    if dof is None or dof >= 1e4:
        return "∞"
    return f"{dof:.0f}" if dof >= 100 else f"{dof:.3g}"


def monte_carlo_lines(result: Result) -> list[str]:
    trials = result.monte_carlo
    if not trials:
        return []
    place = rounding.significant(trials.u, 3)
    power = power_for(max(abs(trials.value), trials.u), result.unit)

    def shown(number: float) -> str:
        return with_prefix(rounding.to_place_of(number, place), result.unit, power)

    level = f"{100 * trials.probability:.4g} %"
    holds = "holds" if trials.validates_first_order else "does not hold"
    return [
        f"Monte Carlo, {trials.trials} trials, seed {trials.seed}: {shown(trials.value)}, "
        f"u = {to_digits(trials.u, result.unit, 3)}",
        f"Symmetric {level} interval: {' to '.join(map(shown, trials.symmetric))}",
        f"Shortest {level} interval: {' to '.join(map(shown, trials.shortest))}",
        f"First order {holds} to two digits (JCGM 101, 8.2)",
    ]


def result_summary(entry: "Figures") -> str:
    """A journal's result entry in brief: "-170 µV ± 130 µV"."""
    value = entry.value if entry.error is None else entry.error
    if value is None:
        return "OL" if entry.reported["value"] == "OL" else "no reading"
    return plus_or_minus(value, float(entry.reported["U"]), entry.unit)


def plus_or_minus(value: float, expanded: float, unit: str) -> str:
    place, power = rounding.significant(expanded), power_for(max(abs(value), expanded), unit)
    numbers = rounding.to_place_of(value, place), place
    return " ± ".join(with_prefix(number, unit, power) for number in numbers)

"""Dates in the usual spellings. One that could be read two ways is refused."""

import re
from datetime import date

from calrunner.parsing.quantities import tidy

# Not the calendar module's names, which follow the machine's language.
_MONTHS = (
    "january february march april may june july august september october november december"
).split()


def parse_date(text: object) -> date:
    text = tidy(text)
    day_only = re.sub(r"[T ]\d\d?:\d\d.*$", "", text)
    parts = re.findall(r"[a-z]+|\d+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", day_only.lower()))
    if len(parts) == 1 and re.fullmatch(r"(19|20)\d{6}", parts[0]):
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    years = [part for part in parts if re.fullmatch(r"\d{4}", part)]
    rest = [part for part in parts if part not in years]
    if len(years) != 1 or len(rest) != 2:
        raise ValueError(f"expected a date with a four-digit year, as in 2026-03-31, not {text!r}")
    try:
        if named := [part for part in rest if part.isalpha()]:
            (month,) = (n for n, name in enumerate(_MONTHS, 1) if name.startswith(named[0]))
            (day,) = (int(part) for part in rest if part.isdigit())
        elif parts[0] == years[0]:
            month, day = map(int, rest)
        else:
            month, day = sorted(map(int, rest))
        parsed = date(int(years[0]), month, day)
    except (ValueError, OverflowError):
        raise ValueError(f"{text!r} is not a date") from None
    if not named and parts[0] != years[0] and month != day <= 12:
        raise ValueError(
            f"the day and month of {text!r} could be swapped: "
            f"write {parsed} or {parsed.replace(month=day, day=month)}"
        )
    return parsed


def years_between(start: date, end: date) -> float:
    """Whole on each anniversary, whatever the leap years between."""
    return end.year - start.year + (end.month - start.month) / 12 + (end.day - start.day) / 365.25

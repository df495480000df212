"""A test point as it is written: "2 V 1 kHz", "-100 µA", "10 kΩ 2-wire", "1 V on 10 V"."""

import re
from dataclasses import dataclass

from calrunner.parsing.quantities import Quantity, parse_in, parse_quantity, split_number, tidy

MAX_POINTS = 10_000


@dataclass(frozen=True)
class Point:
    """`frequency` is 0 for DC. `step` names one of the procedure's steps, or is empty."""

    level: Quantity
    frequency: float
    step: str
    text: str
    range: Quantity | None = None

    def is_at(self, other: "Point") -> bool:
        mine, theirs = self.level, other.level
        same_level = (mine.value, mine.dimension) == (theirs.value, theirs.dimension)
        ranges = {point.range.value for point in (self, other) if point.range}
        return same_level and self.frequency == other.frequency and len(ranges) < 2


def parse_point(text: object) -> Point:
    written = text = tidy(text)
    if named := re.search(r"(?i),? on (?:the )?([\d.][\d.,]* ?[^\s\d]+)(?: range)?", text):
        text = text[: named.start()] + text[named.end() :]
    _, rest = split_number(text)
    match = re.fullmatch(
        r"[^\s,@\d]+(?:[\s,]*(?:@|at )?\s*(?P<frequency>[\d.][\d.,eE+\- ]*[a-zA-Z]?(?i:hz)))?"
        r"(?:[\s,]+(?P<step>.+))?",
        rest,
    )
    if not match:
        raise ValueError(f"expected a point such as '10 mA' or '2 V 1 kHz', not {text!r}")
    unit = re.split(r"[\s,@\d]", rest)[0]
    level = parse_quantity(text[: len(text) - len(rest)] + unit)
    frequency = parse_in(match["frequency"], "Hz") if match["frequency"] else 0.0
    range = parse_quantity(named[1]) if named else None
    return Point(level, frequency, match["step"] or "", written, range)

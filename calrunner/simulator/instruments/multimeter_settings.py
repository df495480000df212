"""The 3458A's plain settings: which values each takes, and how numbers are written in replies."""

import math
import re
from dataclasses import dataclass

from calrunner.simulator.instruments.device import NUMBER, RejectedCommand

# Bits of the error register; ERRSTR? adds 100 to each.
SYNTAX, UNDEFINED, OUT_OF_RANGE, MEMORY, CALIBRATION_REQUIRED = 3, 5, 6, 7, 10
ERROR_TEXTS = {
    SYNTAX: "SYNTAX",
    UNDEFINED: "UNDEFINED PARAMETER",
    OUT_OF_RANGE: "PARAMETER OUT OF RANGE",
    MEMORY: "MEMORY",
    CALIBRATION_REQUIRED: "CALIBRATION REQUIRED -- ACAL",
}

_SWITCH = {"OFF": 0, "ON": 1}
_ONCE = _SWITCH | {"ONCE": 2}
EVENTS = {"AUTO": 1, "EXT": 2, "SGL": 3, "HOLD": 4, "SYN": 5, "TIMER": 6, "LEVEL": 7, "LINE": 8}
FORMATS = {"ASCII": 1, "SINT": 2, "DINT": 3, "SREAL": 4, "DREAL": 5}
FUNCTIONS = dict(
    zip("DCV ACV ACDCV OHM OHMF DCI ACI ACDCI FREQ PER".split(), range(1, 11), strict=True)
)


@dataclass(frozen=True)
class Parameter:
    """A keyword from `words`, or a number from `low` to `high`. -1 asks for the default."""

    default: float
    words: dict[str, int] | None = None
    low: float = 0.0
    high: float = 0.0

    def parse(self, text: str) -> float:
        if text in ("", "-1"):
            return self.default
        if self.words and text in self.words:
            return self.words[text]
        if not re.fullmatch(NUMBER, text):
            raise RejectedCommand(UNDEFINED)
        value = float(text)
        if not (self.words and value in self.words.values()) and not (
            self.high and self.low <= value <= self.high
        ):
            raise RejectedCommand(OUT_OF_RANGE)
        return value


def _word(words: dict[str, int], default: str) -> Parameter:
    return Parameter(words[default], words)


def _number(default: float, low: float, high: float) -> Parameter:
    return Parameter(default, None, low, high)


# Each command's parameters, with the defaults that an omitted one takes.
SETTINGS: dict[str, tuple[Parameter, ...]] = {
    "ACBAND": (_number(20, 1, 1e7), _number(2e6, 1, 1e7)),
    "ARANGE": (_word(_ONCE, "ON"),),
    "AZERO": (_word(_ONCE, "ON"),),
    "BEEP": (_word(_ONCE, "ONCE"),),
    "DEFEAT": (_word(_SWITCH, "OFF"),),
    "DELAY": (_number(-1, 0, 6000),),
    "EMASK": (_number(32767, 0, 32767),),
    "END": (_word(_SWITCH | {"ALWAYS": 2}, "ALWAYS"),),
    "FIXEDZ": (_word(_SWITCH, "ON"),),
    "FSOURCE": (
        _word({name: FUNCTIONS[name] for name in ("ACV", "ACDCV", "ACI", "ACDCI")}, "ACV"),
    ),
    "INBUF": (_word(_SWITCH, "ON"),),
    "LFILTER": (_word(_SWITCH, "ON"),),
    "LFREQ": (Parameter(50, {"LINE": 50}, 45, 440),),
    "LOCK": (_word(_SWITCH, "ON"),),
    "MATH": (_word({"OFF": 0, "NULL": 9, "STAT": 14}, "OFF"),),
    "MEM": (_word({"OFF": 0, "LIFO": 1, "FIFO": 2, "CONT": 3}, "FIFO"),),
    "MFORMAT": (_word(FORMATS, "SREAL"),),
    "NDIG": (_number(7, 3, 9),),
    "NPLC": (_number(0, 0, 1000),),
    "NRDGS": (_number(1, 1, 16_777_215), _word(EVENTS, "AUTO")),
    "OCOMP": (_word(_SWITCH, "ON"),),
    "OFORMAT": (_word(FORMATS, "ASCII"),),
    "QFORMAT": (_word({"NUM": 0, "NORM": 1, "ALPHA": 2}, "NORM"),),
    "RATIO": (_word(_SWITCH, "ON"),),
    "RES": (_number(-1, 0, 100),),
    "RQS": (_number(0, 0, 255),),
    "SETACV": (_word({"ANA": 1, "RNDM": 2, "SYNC": 3}, "ANA"),),
    "SSRC": (_word({"EXT": 2, "LEVEL": 7}, "LEVEL"), _word({"AUTO": 1, "HOLD": 4}, "AUTO")),
    "TARM": (_word(EVENTS, "AUTO"), _number(1, 0, 2.1e9)),
    "TBUFF": (_word(_SWITCH, "OFF"),),
    "TIMER": (_number(1, 1e-7, 6000),),
    "TRIG": (_word(EVENTS, "SGL"),),
}
# The state after PRESET NORM, and after RESET or power-on.
PRESET: dict[str, list[float]] = {
    "ACBAND": [20, 2e6], "ARANGE": [1], "AZERO": [1], "DELAY": [-1], "FIXEDZ": [0],
    "FSOURCE": [2], "INBUF": [0], "LOCK": [0], "MATH": [0], "MEM": [0], "MFORMAT": [4],
    "NDIG": [6], "NPLC": [1], "NRDGS": [1, 1], "OCOMP": [0], "OFORMAT": [1], "RES": [-1],
    "TARM": [1, 1], "TIMER": [1], "TRIG": [5],
}  # fmt: skip
RESET: dict[str, list[float]] = PRESET | {
    "BEEP": [1], "DEFEAT": [0],
    "EMASK": [32767], "END": [0], "LFILTER": [0], "LFREQ": [50], "NDIG": [7],
    "NPLC": [10], "QFORMAT": [1], "RATIO": [0], "RQS": [0], "SETACV": [1], "SSRC": [7, 1],
    "TBUFF": [0], "TRIG": [1],
}  # fmt: skip
REAL_VALUED = ("DELAY", "LFREQ", "NPLC", "RES", "TIMER")


def engineering(value: float) -> str:
    """Nine digits and an exponent that is a multiple of three: " 100.000000E+00"."""
    if value == 0:
        return " 0.0000000E+00"
    power = int(f"{value:.8E}".partition("E")[2])
    exponent = power // 3 * 3
    return f"{value / 10**exponent: .{8 - power + exponent}f}E{exponent:+03d}"


def range_text(value: float) -> str:
    spelt = {0.01: ".01", 0.1: ".1", 1: "1.0", 10: "10", 100: "100"}
    return spelt.get(value, f"1.0E{round(math.log10(value))}")

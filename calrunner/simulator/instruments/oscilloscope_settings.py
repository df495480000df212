"""The TDS3052B's settings. Capitals mark the shortest legal form of a header or keyword."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from calrunner.simulator.instruments.device import NUMBER, RejectedCommand

MISSING, UNDEFINED_HEADER, NOT_A_NUMBER, BAD_KEYWORD = 109, 113, 104, 141
Value = str | float


def short(mnemonic: str) -> str:
    return re.sub(r"[a-z]", "", mnemonic)


def matches(typed: str, mnemonic: str) -> bool:
    return typed == short(mnemonic) or (
        len(typed) > len(short(mnemonic)) and mnemonic.upper().startswith(typed)
    )


def real(value: float) -> str:
    """As the oscilloscope writes a number: 1.0E-1, 0.0E0, -2.56E2."""
    mantissa, exponent = f"{value + 0.0:.5E}".split("E")
    return f"{re.sub(r'(?<=[0-9])0+$', '', mantissa)}E{int(exponent)}"


@dataclass(frozen=True)
class Setting:
    """An illegal number is rounded or clamped to a legal one, not refused."""

    default: Value
    keywords: tuple[str, ...] = ()
    legal: Callable[[float], float] | None = None
    is_whole: bool = False

    def parse(self, text: str) -> Value:
        if not text:
            raise RejectedCommand(MISSING)
        if self.legal and re.fullmatch(NUMBER, text):
            return self.legal(float(text))
        for keyword in self.keywords:
            if matches(text, keyword):
                return float(keyword in ("ON", "RUN")) if self.is_whole else keyword
        raise RejectedCommand(BAD_KEYWORD if self.keywords else NOT_A_NUMBER)

    def write(self, value: Value, verbose: bool) -> str:
        if isinstance(value, str):
            return value.upper() if verbose else short(value)
        return f"{value:.0f}" if self.is_whole else real(value)


def _words(text: str) -> Setting:
    return Setting(text.split()[0], tuple(text.split()))


def _switch(on: bool, *more: str) -> Setting:
    return Setting(float(on), ("ON", "OFF", *more), lambda value: float(value != 0), is_whole=True)


def _between(default: float, low: float, high: float, is_whole: bool = False) -> Setting:
    return Setting(default, (), lambda value: max(low, min(high, value)), is_whole)


def _nearest(default: float, legal: Iterable[float], is_whole: bool = False) -> Setting:
    steps = list(legal)
    return Setting(
        default, (), lambda value: min(steps, key=lambda step: abs(step - value)), is_whole
    )


_SWEEPS = [float(f"{digit}e{power}") for power in range(-9, 1) for digit in (1, 2, 4)] + [10.0]
SETTINGS = {
    "HEADer": _switch(True),
    "VERBose": _switch(True),
    "DESE": _between(255, 0, 255, is_whole=True),
    "HORizontal:MAIn:SCAle": _nearest(4e-4, _SWEEPS),
    "HORizontal:RECORDLength": _nearest(10_000, (500, 10_000), is_whole=True),
    "HORizontal:DELay:STATE": _switch(True),
    "HORizontal:DELay:TIMe": _between(0, -100, 100),
    "HORizontal:TRIGger:POSition": _between(10, 0, 100),
    "TRIGger:A:TYPe": _words("EDGE"),
    "TRIGger:A:MODe": _words("AUTO NORMal"),
    "TRIGger:A:EDGe:SOUrce": _words("CH1 CH2 EXT EXT10 LINE VERTical ALTernating"),
    "TRIGger:A:EDGe:SLOpe": _words("RISe FALL"),
    "TRIGger:A:EDGe:COUPling": _words("DC AC HFRej LFRej NOISErej"),
    "TRIGger:A:LEVel": _between(0, -800, 800),
    "ACQuire:STATE": _switch(True, "RUN", "STOP"),
    "ACQuire:MODe": _words("SAMple PEAKdetect AVErage ENVelope"),
    "ACQuire:NUMAVg": _nearest(16, (2**n for n in range(1, 10)), is_whole=True),
    "ACQuire:STOPAfter": _words("RUNSTop SEQuence"),
    "MEASUrement:IMMed:SOURCE1": _words("CH1 CH2"),
    "MEASUrement:IMMed:TYPe": _words("MEAN MAXimum MINImum PK2pk AMPlitude HIGH LOW RMS"),
    "LOCk": _words("NONe ALL"),
    "DATa:SOUrce": _words("CH1 CH2"),
    "DATa:ENCdg": _words("RIBinary RPBinary SRIbinary SRPbinary ASCIi"),
    "DATa:WIDth": _nearest(1, (1, 2), is_whole=True),
    "DATa:STARt": _between(1, 1, 10_000, is_whole=True),
    "DATa:STOP": _between(10_000, 1, 10_000, is_whole=True),
} | {
    header.replace("CHx", channel): setting
    for channel in ("CH1", "CH2")
    for header, setting in {
        "SELect:CHx": _switch(channel == "CH1"),
        "CHx:PRObe": _between(0.1, 1e-3, 1e3),
        "CHx:IMPedance": _words("MEG FIFty"),
        "CHx:COUPling": _words("DC AC GND"),
        "CHx:INVert": _switch(False),
        "CHx:BANdwidth": _words("FULl TWEnty ONEFifty"),
        "CHx:SCAle": _between(0.1, 1e-3, 100),
        "CHx:POSition": _between(0, -5, 5),
        "CHx:OFFSet": _between(0, -1000, 1000),
    }.items()
}
for _slot in ("MEAS1", "MEAS2", "MEAS3", "MEAS4"):
    SETTINGS[f"MEASUrement:{_slot}:STATE"] = _switch(False)
    for _name in ("SOURCE1", "TYPe"):
        SETTINGS[f"MEASUrement:{_slot}:{_name}"] = SETTINGS[f"MEASUrement:IMMed:{_name}"]
ALIASES = {
    **{f"MEASUrement:MEAS{n}:SOUrce": f"MEASUrement:MEAS{n}:SOURCE1" for n in range(1, 5)},
    "HORizontal:SCAle": "HORizontal:MAIn:SCAle",
    "HORizontal:SECdiv": "HORizontal:MAIn:SCAle",
    "MEASUrement:IMMed:SOUrce": "MEASUrement:IMMed:SOURCE1",
    "CH1:VOLts": "CH1:SCAle",
    "CH2:VOLts": "CH2:SCAle",
}
# *RST leaves these alone; FACtory does not.
LASTING = (
    "HEADer",
    "VERBose",
    "DESE",
    *(header for header in SETTINGS if header.startswith("DATa:")),
)


def resolve(typed: list[str], headers: Iterable[str]) -> str:
    for header in headers:
        parts = header.split(":")
        if len(parts) == len(typed) and all(map(matches, typed, parts)):
            return ALIASES.get(header, header)
    raise RejectedCommand(UNDEFINED_HEADER)

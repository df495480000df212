"""A simulated 34401A, from its user's guide and not from its instrument file."""

import math
import re
from collections.abc import Callable
from functools import cache

from calrunner.definitions.commands import SIMULATED
from calrunner.simulator.instruments import scpi_meter as scpi
from calrunner.simulator.instruments.device import NUMBER, RejectedCommand
from calrunner.simulator.instruments.scpi_syntax import which, with_path

_OHMS = (1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8)
# Each function's header, its name in replies and in a data sheet, and its ranges.
_FUNCTIONS = {
    "VOLTage[:DC]": ("VOLT", "dc_voltage", (0.1, 1, 10, 100, 1000)),
    "VOLTage:AC": ("VOLT:AC", "ac_voltage", (0.1, 1, 10, 100, 750)),
    "CURRent[:DC]": ("CURR", "dc_current", (0.01, 0.1, 1, 3)),
    "CURRent:AC": ("CURR:AC", "ac_current", (1, 3)),
    "RESistance": ("RES", "resistance", _OHMS),
    "FRESistance": ("FRES", "resistance", _OHMS),
    "FREQuency": ("FREQ", "frequency", (0.1, 1, 10, 100, 750)),
}
_RESOLUTIONS = {0.02: 1e-4, 0.2: 1e-5, 1.0: 3e-6, 10.0: 1e-6, 100.0: 3e-7}  # by mains cycles
_FILTER_TIMES = {3.0: 7.0, 20.0: 1.0, 200.0: 0.6}
# What the two quicker filters take off a reading below each frequency.
_FILTER_ERRORS = {
    20.0: ((20, 0.74e-2), (40, 0.22e-2), (100, 0.06e-2), (200, 0.01e-2)),
    200.0: ((40, 0.1), (100, 0.73e-2), (200, 0.22e-2), (1000, 0.18e-2)),
}
# The settings that CONFigure and MEASure? put back, with their values then.
_PRESET: dict[str, float | str] = {
    "[SENSe:]DETector:BANDwidth": 20.0,
    "[SENSe:]ZERO:AUTO": 1.0,
    "INPut:IMPedance:AUTO": 0.0,
    "SAMPle:COUNt": 1.0,
    "TRIGger:COUNt": 1.0,
    "TRIGger:SOURce": "IMM",
    "TRIGger:DELay": 0.0,
    "TRIGger:DELay:AUTO": 1.0,
    "CALCulate:STATe": 0.0,
}
_OTHERS: dict[str, float | str] = {
    "CALCulate:FUNCtion": "NULL",
    "CALCulate:NULL:OFFSet": 0.0,
    "[SENSe:]FREQuency:APERture": 0.1,
    "DISPlay": 1.0,
    "DISPlay:TEXT": '""',
    "SYSTem:BEEPer:STATe": 1.0,
}
_BANDWIDTH, _AUTOZERO, _IMPEDANCE = list(_PRESET)[:3]
_SWITCHES = {"ON": 1.0, "OFF": 0.0, "ONCE": 0.0}
_PLAIN = (
    *("READ", "INITiate[:IMMediate]", "FETCh", "CONFigure", "[SENSe:]FUNCtion", "SYSTem:ERRor"),
    *("SYSTem:REMote", "SYSTem:RWLock", "SYSTem:LOCal", "SYSTem:VERSion", "SYSTem:BEEPer"),
    *("ROUTe:TERMinals", "CALibration:COUNt", "CALibration:STRing", "DATA:POINts"),
    *("DISPlay:TEXT:CLEar", "STATus:PRESet", "STATus:QUEStionable[:EVENt]"),
)
_OF_A_FUNCTION = {
    header: (kind, function)
    for function in _FUNCTIONS
    for own in [f"[SENSe:]{function}" + ":VOLTage" * (function == "FREQuency")]
    for header, kind in (
        (f"CONFigure:{function}", "configure"),
        (f"MEASure:{function}", "measure"),
        (f"{own}:RANGe", "range"),
        (f"{own}:RANGe:AUTO", "auto"),
        (f"{own}:RESolution", "resolution"),
        (f"{own}:NPLCycles", "nplc"),
    )
    if kind != "nplc" or not function.endswith(("AC", "ency"))
}


@cache
def _header(typed: str) -> str | None:
    return which(typed, (*_PLAIN, *_PRESET, *_OTHERS, *_OF_A_FUNCTION))


class Hp34401A(scpi.SimulatedScpiMeter):
    def power_on(self) -> None:
        self._is_remote, self._path, self._questionable = False, "", 0
        super().power_on()

    def identity(self) -> str:
        return f"HEWLETT-PACKARD,34401A,0,11-5-2 {SIMULATED}"

    def reset(self) -> None:
        self._settings, self._function = _PRESET | _OTHERS, "VOLTage[:DC]"
        self._own = {
            name: {"range": float(ranges[-1]), "auto": 1.0, "nplc": 10.0}
            for name, (_, _, ranges) in _FUNCTIONS.items()
        }
        self._is_waiting = False
        self._load()

    def end_of_message(self) -> None:
        super().end_of_message()
        self._path = ""

    def trigger(self) -> None:
        if self._is_waiting:
            self._is_waiting = False
            self.start(int(self._settings["SAMPle:COUNt"]))

    def execute(self, command: str) -> None:
        typed, _, rest = (part.strip() for part in command.partition(" "))
        if typed == "*TRG":
            return self.trigger()
        if typed.startswith("*"):
            if not self.common(typed, rest):
                raise RejectedCommand(scpi.UNDEFINED)
            return None
        typed, self._path = with_path(typed, self._path)
        header, is_query = _header(typed.removesuffix("?")), typed.endswith("?")
        arguments = [argument.strip() for argument in rest.split(",")] if rest else []
        if header in _OF_A_FUNCTION:
            self._of_a_function(*_OF_A_FUNCTION[header], arguments, is_query)
        elif header in self._settings and is_query:
            value = self._settings[header]
            is_switch = header.endswith(("AUTO", "STATe", "DISPlay"))
            self.answer(
                value if isinstance(value, str) else f"{value:{'.0f' if is_switch else '+.8E'}}"
            )
        elif header in self._settings:
            self._set(header, arguments)
        elif action := self._actions(arguments).get(f"{header}{'?' * is_query}"):
            if (reply := action()) is not None:
                self.answer(reply)
        else:
            raise RejectedCommand(scpi.UNDEFINED)
        return self._load()

    def seconds(self) -> float:
        name, own = _FUNCTIONS[self._function][1], self._own[self._function]
        if name == "frequency":
            delay, taking = 1.0, float(self._settings["[SENSe:]FREQuency:APERture"])
        elif name.startswith("ac"):
            delay, taking = _FILTER_TIMES[float(self._settings[_BANDWIDTH])], 0.0
        else:
            delay = 0.1 if own["range"] >= 1e7 else 0.015 if own["range"] >= 1e6 else 0.0015
            taking = own["nplc"] / 50 * (2 if self._settings[_AUTOZERO] else 1)
        is_automatic = self._settings["TRIGger:DELay:AUTO"]
        return taking + (delay if is_automatic else float(self._settings["TRIGger:DELay"]))

    def measure(self, began: float) -> float:
        (_, name, ranges), own = _FUNCTIONS[self._function], self._own[self._function]
        sheet, value = self.state.instrument.measures[name], math.inf
        for size in ranges if own["auto"] else [own["range"]]:
            range = sheet.named(size) or sheet.ascending[-1]
            value = self.bench.measured(
                self.state, name, range, self._function == "FRESistance", began
            )
            if math.isfinite(value):
                own["range"] = size
                break
        if math.isinf(value):
            self._questionable |= 1 << {"V": 0, "A": 1}.get(sheet.unit, 9)
        if name.startswith("ac"):
            hertz = max((source.output.frequency for source in self.bench.live), default=0.0)
            errors = _FILTER_ERRORS.get(float(self._settings[_BANDWIDTH]), ())
            value *= 1 - next((error for edge, error in errors if hertz < edge), 0.0)
        is_nulled = (
            self._settings["CALCulate:STATe"] and self._settings["CALCulate:FUNCtion"] == "NULL"
        )
        return value - (float(self._settings["CALCulate:NULL:OFFSet"]) if is_nulled else 0.0)

    def _actions(self, arguments: list[str]) -> dict[str, Callable[[], object]]:
        name, own = _FUNCTIONS[self._function][0], self._own[self._function]
        step = own["range"] * _RESOLUTIONS[own["nplc"]]
        return {
            "READ?": self._read,
            "INITiate[:IMMediate]": self._initiate,
            "FETCh?": self.fetch,
            "CONFigure?": lambda: f'"{name} {own["range"]:+.6E},{step:+.6E}"',
            "[SENSe:]FUNCtion?": lambda: f'"{name}"',
            "[SENSe:]FUNCtion": lambda: self._choose(arguments),
            "SYSTem:ERRor?": self.next_error,
            "SYSTem:REMote": lambda: self._go_remote(True),
            "SYSTem:RWLock": lambda: self._go_remote(True),
            "SYSTem:LOCal": lambda: self._go_remote(False),
            "SYSTem:VERSion?": lambda: "1991.0",
            "ROUTe:TERMinals?": lambda: self.state.truth.terminals[:4].upper(),
            "CALibration:COUNt?": lambda: "+42",
            "CALibration:STRing?": lambda: '"SIMULATED"',
            "DATA:POINts?": lambda: f"{len(self.memory):+d}",
            "STATus:QUEStionable[:EVENt]?": self._read_questionable,
        } | dict.fromkeys(("SYSTem:BEEPer", "DISPlay:TEXT:CLEar", "STATus:PRESet"), lambda: None)

    def _of_a_function(
        self, kind: str, function: str, arguments: list[str], is_query: bool
    ) -> None:
        own, ranges = self._own[function], _FUNCTIONS[function][2]
        if kind in ("configure", "measure"):
            if is_query != (kind == "measure"):
                raise RejectedCommand(scpi.UNDEFINED)
            self._configure(function, arguments)
            if is_query:
                self._read()
        elif is_query:
            value = own.get(kind, own["range"] * _RESOLUTIONS[own["nplc"]])
            self.answer(f"{value:.0f}" if kind == "auto" else f"{value:+.8E}")
        elif kind == "range":
            own |= {"range": _at_least(arguments, ranges, 1.2), "auto": 0.0}
        elif kind == "auto":
            own["auto"] = float(bool(_number(arguments)))
        elif kind == "nplc":
            own["nplc"] = _at_least(arguments, tuple(_RESOLUTIONS))
        else:
            own["nplc"] = _cycles(arguments, own["range"])

    def _configure(self, function: str, arguments: list[str]) -> None:
        own = self._own[function]
        is_auto = function == "FREQuency" or arguments[:1] in ([], ["DEF"], ["AUTO"])
        range = own["range"] if is_auto else _at_least(arguments, _FUNCTIONS[function][2], 1.2)
        nplc = 10.0 if arguments[1:] in ([], ["DEF"]) else _cycles(arguments[1:], range)
        own |= {"range": range, "auto": float(is_auto), "nplc": nplc}
        self._function, self.memory, self._is_waiting = function, [], False
        self._settings |= _PRESET | {_AUTOZERO: float(nplc >= 1)}

    def _choose(self, arguments: list[str]) -> None:
        if not (function := which("".join(arguments).strip("\"'"), _FUNCTIONS)):
            raise RejectedCommand(scpi.ILLEGAL)
        self._function = function

    def _set(self, header: str, arguments: list[str]) -> None:
        if not arguments:
            raise RejectedCommand(scpi.MISSING)
        if header == "TRIGger:SOURce" and not which(arguments[0], ("IMMediate", "BUS", "EXTernal")):
            raise RejectedCommand(scpi.ILLEGAL)
        if isinstance(self._settings[header], str):
            self._settings[header] = arguments[0][: 3 if header == "TRIGger:SOURce" else None]
        elif header == _BANDWIDTH:
            lowest = {"MIN": 3.0, "MAX": 200.0}.get(arguments[0]) or _number(arguments)
            self._settings[header] = max(
                bandwidth for bandwidth in _FILTER_TIMES if bandwidth <= max(lowest, 3)
            )
        else:
            self._settings[header] = _number(arguments)
            if header == "TRIGger:DELay":
                self._settings["TRIGger:DELay:AUTO"] = 0.0

    def _initiate(self) -> None:
        if self._is_waiting:
            raise RejectedCommand(scpi.BUSY)
        count = float(self._settings["SAMPle:COUNt"]) * float(self._settings["TRIGger:COUNt"])
        if not 1 <= count <= 512:
            raise RejectedCommand(scpi.OUT_OF_RANGE)
        self.memory, self._is_waiting = [], self._settings["TRIGger:SOURce"] != "IMM"
        if not self._is_waiting:
            self._load()
            self.start(int(count))

    def _read(self) -> None:
        if not self.on_bus and not self._is_remote:
            raise RejectedCommand(550)
        self._initiate()
        self.commands.appendleft(":FETC?")

    def _go_remote(self, is_remote: bool) -> None:
        if self.on_bus:
            raise RejectedCommand(514)
        self._is_remote = is_remote

    def _read_questionable(self) -> str:
        bits, self._questionable = self._questionable, 0
        return f"{bits:+d}"

    def _load(self) -> None:
        name, size = _FUNCTIONS[self._function][1], self._own[self._function]["range"]
        is_high = self._settings[_IMPEDANCE] and size <= 10
        shunt = 5.0 if name == "dc_current" and size <= 0.1 else 0.1
        ohms = {"dc_voltage": 1e10 if is_high else 1e7, "ac_voltage": 1e6, "frequency": 1e6}
        port = self.state.instrument.measures[name].port("input")
        self.state.function = name
        self.state.loads = {} if name == "resistance" else {port: ohms.get(name, shunt)}


def _number(arguments: list[str]) -> float:
    if not arguments:
        raise RejectedCommand(scpi.MISSING)
    if arguments[0] not in _SWITCHES and not re.fullmatch(NUMBER, arguments[0]):
        raise RejectedCommand(scpi.ILLEGAL)
    return _SWITCHES[arguments[0]] if arguments[0] in _SWITCHES else float(arguments[0])


def _at_least(arguments: list[str], legal: tuple[float, ...], over: float = 1.0) -> float:
    """The first legal value that holds the one asked for."""
    if end := which("".join(arguments[:1]), ("MINimum", "MAXimum")):
        return float(legal[0 if end == "MINimum" else -1])
    wanted = abs(_number(arguments))
    able = [step for step in legal if wanted <= step * (1 if step == legal[-1] else over)]
    if not able:
        raise RejectedCommand(scpi.OUT_OF_RANGE)
    return float(able[0])


def _cycles(arguments: list[str], range: float) -> float:
    """The shortest integration that gives the resolution asked for."""
    if end := which("".join(arguments[:1]), ("MINimum", "MAXimum")):
        return 100.0 if end == "MINimum" else 0.02
    wanted = _number(arguments) / range * (1 + 1e-9)
    return next((nplc for nplc, part in _RESOLUTIONS.items() if part <= wanted), 100.0)

"""A simulated TDS3052B: its command tree, single-shot acquisition and waveform transfer."""

from collections.abc import Callable
from functools import cache

import numpy as np

from calrunner.definitions.commands import SIMULATED
from calrunner.simulator.instruments import oscilloscope_settings as table
from calrunner.simulator.instruments.device import Ieee4882Device, RejectedCommand
from calrunner.simulator.instruments.digitiser import LEVELS, Trace, digitise, pulse
from calrunner.simulator.instruments.oscilloscope_settings import SETTINGS, Value, real

_CHANNEL_OFF = 2244
_TEXTS = {
    104: "Data type error",
    109: "Missing parameter",
    113: "Undefined header",
    141: "Invalid character data",
    401: "Power on",
    410: "Query INTERRUPTED",
    420: "Query UNTERMINATED",
    630: "Internal warning, 50 ohm overload",
    _CHANNEL_OFF: "Waveform requested is not turned on",
}
_PREAMBLE = (
    "BYT_Nr BIT_Nr ENCdg BN_Fmt BYT_Or NR_Pt WFId PT_Fmt XINcr PT_Off XZEro XUNit YMUlt YZEro YOFf "
    "YUNit"
).split()
_QUERIES = (
    *("ALLEv", "EVMsg", "EVENT", "BUSY", "CURVe", "WAVFrm", "WFMPre", "ID"),
    *("TRIGger:STATE", "ACQuire:NUMACq", "CALibrate:INTERNal:STATUS"),
    *(f"MEASUrement:IMMed:{name}" for name in ("VALue", "DATa", "UNIts")),
    *(f"MEASUrement:MEAS{n}:VALue" for n in range(1, 5)),
    *("DATE", "TIMe"),
    *(f"WFMPre:{name}" for name in _PREAMBLE),
)
_ACTIONS = ("UNLock", "FACtory", "TRIGger", "HORizontal:RESOlution", "TRIGger:A:SETLevel")
_ARMING = 0.05  # edges are ignored while the pretrigger part of the record fills
_SWEEP = 0.02
_MEASUREMENTS: dict[Value, Callable[[np.ndarray], float]] = {
    "MEAN": np.mean,
    "RMS": lambda volts: np.sqrt(np.mean(volts**2)),
    **dict.fromkeys(("MAXimum", "HIGH"), np.max),
    **dict.fromkeys(("MINImum", "LOW"), np.min),
    **dict.fromkeys(("PK2pk", "AMPlitude"), np.ptp),
}


@cache
def _header(typed: str, is_query: bool) -> str:
    others = _QUERIES if is_query else _ACTIONS
    return table.resolve(typed.split(":"), (*SETTINGS, *table.ALIASES, *others))


class Oscilloscope(Ieee4882Device):
    interrupted, unterminated = 410, 420

    def power_on(self) -> None:
        super().power_on()
        self.queued, self.released = [401], list[int]()
        self.settings: dict[str, Value] = {}
        self._branch, self._awaits_completion = "", False
        self._reset(())

    def number(self, header: str) -> float:
        return float(self.settings[header])

    def execute(self, command: str) -> None:
        typed, _, argument = (part.strip() for part in command.partition(" "))
        if typed.startswith("*"):
            return self._common(typed, argument)
        typed = typed[1:] if typed.startswith(":") else self._branch + typed
        self._branch = typed[: typed.rfind(":") + 1]
        header = _header(typed.rstrip("?"), typed.endswith("?"))
        if typed.endswith("?"):
            self._query(header)
        elif header in SETTINGS:
            self._set(header, SETTINGS[header].parse(argument))
        elif header == "FACtory":
            self._reset(())
        elif header == "HORizontal:RESOlution":
            self.settings["HORizontal:RECORDLength"] = 500 if argument == "LOW" else 10_000
        elif header == "TRIGger" and self._state() == "READY":
            self._acquire({})
        return None

    def end_of_message(self) -> None:
        super().end_of_message()
        self._branch = ""

    def refuse(self, code: int) -> None:
        kinds = {1: self.COMMAND_ERROR, 4: self.QUERY_ERROR}
        self.events |= kinds.get(code // 100, self.EXECUTION_ERROR)
        self.queued = [*self.queued, code][:40]

    def catch_up(self) -> None:
        if self._is_pending and self._self_triggers and self.now >= self._ends:
            self._acquire({})
        if self._awaits_completion and not self._is_pending:
            self._awaits_completion, self.events = False, self.events | 1

    def shot(self, peaks: dict[str, float]) -> None:
        """A pulse arrives, with this peak on each channel."""
        peak = self._at_tip(peaks, str(self.settings["TRIGger:A:EDGe:SOUrce"]))
        level = self.number("TRIGger:A:LEVel")
        rising = self.settings["TRIGger:A:EDGe:SLOpe"] == "RISe"
        if self._state() == "READY" and (0 < level < peak if rising else peak < level < 0):
            self._acquire(peaks)
            self.advance()

    @property
    def _is_pending(self) -> bool:
        return (
            bool(self.settings["ACQuire:STATE"]) and self.settings["ACQuire:STOPAfter"] != "RUNSTop"
        )

    @property
    def _self_triggers(self) -> bool:
        is_waiting = self.has("waits-for-trigger") and self._is_pending
        return self.settings["TRIGger:A:MODe"] == "AUTO" and not is_waiting

    @property
    def _sweeps(self) -> int:
        averaging = self.settings["ACQuire:MODe"] == "AVErage"
        return int(self.number("ACQuire:NUMAVg")) if averaging else 1

    @property
    def _ends(self) -> float:
        return self._started + _ARMING + self._sweeps * _SWEEP

    def _common(self, header: str, argument: str) -> None:
        if header == "*IDN?":
            firmware = f"CF:91.1CT FV:v3.35 TDS3FFT:v1.00 TDS3TRG:v1.00 {SIMULATED}"
            self.answer(f"TEKTRONIX,TDS 3052B,0,{firmware}")
        elif header == "*RST":
            self._reset(table.LASTING)
        elif header == "*CLS":
            self.events, self.queued, self.released = 0, [], []
        elif header == "*ESR?":
            self.answer(self.events)
            self.events, self.queued, self.released = 0, [], self.queued
        elif header in ("*OPC?", "*WAI") and self._is_pending:
            self.commands.appendleft(header)  # for ever, if no trigger comes
            self.busy_until = self._ends if self._self_triggers else float("inf")
        elif header == "*OPC?":
            self.answer(1)
        elif header == "*OPC":
            self._awaits_completion = True
        elif header != "*WAI" and not self.common(header, argument):
            raise RejectedCommand(table.UNDEFINED_HEADER)

    def _reset(self, kept: tuple[str, ...]) -> None:
        defaults = {header: setting.default for header, setting in SETTINGS.items()}
        self.settings = defaults | {header: self.settings[header] for header in kept}
        self.traces: dict[str, Trace] = {}
        self.state.loads = {}
        self._started, self._acquired = self.now, 0

    def _set(self, header: str, value: Value) -> None:
        channel, _, name = header.partition(":")
        if name == "PRObe":  # the scale is in volts at the probe's tip
            self.settings[f"{channel}:SCAle"] = (
                self.number(f"{channel}:SCAle") * self.number(header) / float(value)
            )
        self.settings[header] = value
        if header == "HORizontal:TRIGger:POSition" and self.has("moves-trigger"):
            self.settings[header] = float(value) + 100 / self.number("HORizontal:RECORDLength")
        if header == "ACQuire:STATE" and value:
            self._started, self._acquired = self.now, 0
        if channel in ("CH1", "CH2"):
            is_terminated = self.settings[f"{channel}:IMPedance"] == "FIFty"
            top = (1 if is_terminated else 10) / self.number(f"{channel}:PRObe")
            self.settings[f"{channel}:SCAle"] = min(self.number(f"{channel}:SCAle"), top)
            self.state.loads[channel.lower()] = 50.0 if is_terminated else 1e6
            if name == "IMPedance":
                self.bench.changed()

    def _state(self) -> str:
        if not self.settings["ACQuire:STATE"]:
            return "SAVE"
        if self.now < self._started + _ARMING:
            return "ARMED"
        return "AUTO" if self._self_triggers else "READY"

    def _at_tip(self, peaks: dict[str, float], channel: str) -> float:
        gain = float(self.settings.get(f"{channel}:PRObe", 1))
        return peaks.get(channel.lower(), 0.0) / gain

    def _acquire(self, peaks: dict[str, float]) -> None:
        length = int(self.number("HORizontal:RECORDLength"))
        span = 10 * self.number("HORizontal:MAIn:SCAle")
        start = -span * self.number("HORizontal:TRIGger:POSition") / 100
        if self.settings["HORizontal:DELay:STATE"]:
            start = self.number("HORizontal:DELay:TIMe") - span / 2
        shape = pulse(start + np.arange(length) * span / length)
        bench, state, function = self.bench, self.state, "pulse" if peaks else "dc_voltage"
        overload, bench.overload_next = bench.overload_next, False
        for channel in ("CH1", "CH2"):
            scale, position, offset = (
                self.number(f"{channel}:{name}") for name in ("SCAle", "POSition", "OFFSet")
            )
            steady = bench.present(f"{state.name}.{channel.lower()}", "dc_voltage")
            coupling = self.settings[f"{channel}:COUPling"]
            steady = bench.flawed(state, "dc_voltage", steady) * (coupling == "DC")
            volts = steady / self.number(f"{channel}:PRObe") + shape * self._at_tip(peaks, channel)
            volts *= (coupling != "GND") * (-1 if self.settings[f"{channel}:INVert"] else 1)
            divisions = (volts - offset) / scale + position + 10 * overload
            noise = bench.noise(state, function, 0.0, scale, scale / 50) / scale
            codes = digitise(divisions, noise, 1 if peaks else self._sweeps, state.random)
            self.traces[channel] = Trace(codes, scale, position, offset, span / length, start)
            is_terminated = self.settings[f"{channel}:IMPedance"] == "FIFty"
            if is_terminated and self.has("leaves-termination") and abs(divisions).max() > 5.12:
                self._set(f"{channel}:IMPedance", "MEG")
                self.queued.append(630)  # with no error bit
        self._acquired += 1 if peaks or not self._self_triggers else self._sweeps
        if self._is_pending and self._acquired >= self._sweeps:
            self.settings["ACQuire:STATE"], self.busy_until = 0.0, 0.0

    def _query(self, header: str) -> None:
        if header in ("WFMPre", "WAVFrm"):
            pairs = self._preamble().items()
            labelled = (
                f"{self._spelt(key)} {value}" if self.settings["HEADer"] else value
                for key, value in pairs
            )
            prefix = f":{self._spelt('WFMPre')}:" if self.settings["HEADer"] else ""
            self.answer(prefix + ";".join(labelled))
            if header == "WFMPre":
                return
            header = "CURVe"
        reply = self._curve() if header == "CURVe" else str(self._reply(header)).encode()
        self.answer(
            (f":{self._spelt(header)} " if self.settings["HEADer"] else "").encode() + reply
        )

    def _spelt(self, header: str) -> str:
        return header.upper() if self.settings["VERBose"] else table.short(header)

    def _reply(self, header: str) -> object:
        branch, _, name = header.rpartition(":")
        if header in SETTINGS:
            return SETTINGS[header].write(self.settings[header], bool(self.settings["VERBose"]))
        if branch == "WFMPre":
            if name not in (preamble := self._preamble()):
                raise RejectedCommand(_CHANNEL_OFF)
            return preamble[name]
        if header in ("ALLEv", "EVMsg", "EVENT"):
            count = len(self.released) if header == "ALLEv" else 1
            codes, self.released = self.released[:count], self.released[count:]
            codes = codes or [int(bool(self.queued))]
            texts = (f'{code},"{_TEXTS.get(code, "No events to report")}; "' for code in codes)
            return codes[0] if header == "EVENT" else ",".join(texts)
        if name in ("VALue", "DATa"):
            volts = self._trace(str(self.settings[f"{branch}:SOURCE1"])).volts
            value = real(_MEASUREMENTS[self.settings[f"{branch}:TYPe"]](volts))
            return value if name == "VALue" else f"{value}, 0"
        fixed = {"UNIts": '"V"', "STATUS": "PASS", "ID": "TEK/TDS 3052B,CF:91.1CT,FV:v3.35"}
        live = {"BUSY": int(self._is_pending), "STATE": self._state(), "NUMACq": self._acquired}
        today = self.bench.clock.now()
        fixed |= {"DATE": f'"{today:%Y-%m-%d}"', "TIMe": f'"{today:%H:%M:%S}"'}
        return {**fixed, **live}[name]

    def _trace(self, channel: str) -> Trace:
        if not self.settings[f"SELect:{channel}"]:
            raise RejectedCommand(_CHANNEL_OFF)
        if self._state() != "SAVE" and self._self_triggers and not self._is_pending:
            self._acquire({})
        if channel not in self.traces:  # zeros, and no error
            length = int(self.number("HORizontal:RECORDLength"))
            return Trace(
                np.zeros(length, np.int16), self.number(f"{channel}:SCAle"), 0.0, 0.0, 1e-6, 0.0
            )
        return self.traces[channel]

    def _window(self, trace: Trace) -> np.ndarray:
        first, last = sorted(int(self.number(f"DATa:{name}")) for name in ("STARt", "STOP"))
        return trace.codes[first - 1 : last]

    def _preamble(self) -> dict[str, str]:
        width, encoding = int(self.number("DATa:WIDth")), str(self.settings["DATa:ENCdg"])
        unsigned, channel = "RP" in encoding, str(self.settings["DATa:SOUrce"])
        values: list[object] = [width, 8 * width, "ASC" if encoding == "ASCIi" else "BIN"]
        values += ["RP" if unsigned else "RI", "LSB" if encoding.startswith("S") else "MSB"]
        if self.settings[f"SELect:{channel}"]:
            trace = self._trace(channel)
            levels = LEVELS if width == 2 else LEVELS // 256
            mode = "Average" if self._sweeps > 1 else "Sample"
            title = (
                f'"{channel.title()}, DC coupling, {real(trace.scale)} V/div, '
                f"{real(trace.interval * len(trace.codes) / 10)} s/div, "
                f'{len(trace.codes)} points, {mode} mode"'
            )
            zero = trace.position * levels + unsigned * 2 ** (8 * width - 1)
            values += [len(self._window(trace)), title, "Y", real(trace.interval), 0]
            values += [real(trace.start), '"s"', real(trace.scale / levels), real(trace.offset)]
            values += [real(zero), '"V"']
        return dict(zip(_PREAMBLE, map(str, values), strict=False))

    def _curve(self) -> bytes:
        width, encoding = int(self.number("DATa:WIDth")), str(self.settings["DATa:ENCdg"])
        codes = self._window(self._trace(str(self.settings["DATa:SOUrce"]))).astype(int)
        codes >>= 8 * (2 - width)
        if encoding == "ASCIi":
            return ",".join(map(str, codes)).encode()
        order = "<" if encoding.startswith("S") else ">"
        if "RP" in encoding:
            data = (codes + 2 ** (8 * width - 1)).astype(f"{order}u{width}").tobytes()
        else:
            data = codes.astype(f"{order}i{width}").tobytes()
        return f"#{len(str(len(data)))}{len(data)}".encode() + bytes(data)

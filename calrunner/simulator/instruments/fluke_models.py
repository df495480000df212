"""The dialects of the 5500A, the 5520A and the 5730A."""

import math
from typing import ClassVar

from calrunner.definitions.instrument import Range
from calrunner.simulator.instruments.calibrator import Calibrator, Handler

_OFF_ON = ("OFF", "ON")


class SimulatedFluke5500A(Calibrator):
    firmware = "2.4+1.3+2.0+*"
    high_voltage, zero_days = 33.0, 7
    most = (1020.0, 11.0)
    stores_limits = True
    hertz_digits = 2
    with_arguments = ("UNCERT?", "SP_SET", "DC_OFFSET")
    switches: ClassVar = {
        "RANGELCK": _OFF_ON,
        "EARTH": ("OPEN", "TIED"),
        "LOWS": ("TIED", "OPEN"),
        "CUR_POST": ("AUX",),
        "ZCOMP": ("NONE", "WIRE2", "WIRE4"),
        "TSENS_TYPE": ("TC", "RTD"),
        "TC_TYPE": ("K", "J", "T"),
        "TC_REF": ("INT", "EXT"),
    }
    codes: ClassVar = {
        "zero due": 319,
        "negative frequency": 503,
        "not positive": 504,
        "frequency with ohms": 506,
        "unobtainable": 507,
        "limit": 509,
        "locked": 518,
        "cannot lock": 534,
        "cannot compensate": 539,
        "compensation off": 548,
        "syntax": 1300,
        "unknown": 1301,
        "serial only": 1301,
        "count": 1302,
        "keyword": 1303,
        "unit": 1305,
        "value": 1306,
        "interrupted": 1308,
        "unterminated": 1309,
        "error pending": 1331,
        "compliance": 1500,
        "current": 1503,
    }
    _NAMES: ClassVar = {
        "dc_voltage": "DCV",
        "ac_voltage": "ACV",
        "dc_current": "DCI",
        "ac_current": "ACI",
        "resistance": "RES",
        "capacitance": "CAP",
    }

    def queries_and_commands(self) -> dict[str, Handler]:
        def setting(header: str) -> Handler:
            return lambda _: self.settings[header]

        return (
            super().queries_and_commands()
            | {f"{header}?": setting(header) for header in self.switches}
            | {
                "OUT?": lambda _: (
                    f"{self.output.level:.7E},{self.unit},0E+00,0,"
                    f"{self.output.frequency:.{self.hertz_digits}E}"
                ),
                "OPER?": lambda _: int(self.output.live),
                "FUNC?": lambda _: self._NAMES.get(self.output.function, "TC_OUT"),
                "DC_OFFSET": lambda _: None,
                "RANGE?": lambda _: f"{self.output.range and self.output.range.name},0",
                "ERR?": lambda _: self._oldest_error(),
                "UNCERT?": self._uncertainty,
                "SP_SET": lambda _: self._require_serial(),
            }
        )

    def instrument_status(self) -> int:
        is_high = self.unit == "V" and abs(self.output.level) > self.high_voltage
        return super().instrument_status() | is_high << 7

    def check_switch(self, header: str, keyword: str) -> None:
        if header == "RANGELCK" and keyword == "ON" and not self.output.function.startswith("dc"):
            raise self.error("cannot lock")
        if (
            header == "ZCOMP"
            and keyword != "NONE"
            and not self._can_compensate(self.output.function, self.output.level)
        ):
            raise self.error("cannot compensate")

    def adjust(self, function: str, range: Range, level: float) -> float:
        if self.settings["ZCOMP"] != "NONE" and not self._can_compensate(function, level):
            self.settings["ZCOMP"] = "NONE"
            self.errors.append(self.codes["compensation off"])
        return super().adjust(function, range, level)

    def settling_time(self, range_changes: bool) -> float:
        return 4.0

    def _can_compensate(self, function: str, level: float) -> bool:
        return (
            level < 110e3
            if function == "resistance"
            else function == "capacitance" and level >= 110e-9
        )

    def _oldest_error(self) -> str:
        code = self.errors.popleft() if self.errors else 0
        return f"{code},{self.explain(code)}"

    def _uncertainty(self, arguments: list[str]) -> str:
        unit = arguments[0] if arguments else "PCT"
        scale = {"PCT": 100, "PPM": 1e6, self.unit: abs(self.output.level)}.get(unit)
        if scale is None:
            raise self.error("unit")
        short, long = (scale * self.specified(days) for days in (90, 365))
        return f"{short:.2E},{long:.2E},{unit},0E+00,0E+00,0"


class SimulatedFluke5520A(SimulatedFluke5500A):
    """And the 5522A. From 3 A, the current leaves by a post of its own."""

    firmware = "1.0+1.3+1.8"
    most = (1020.0, 20.5)
    hertz_digits = 3
    switches: ClassVar = SimulatedFluke5500A.switches | {
        "CUR_POST": ("AUX", "A20"),
        "LCOMP": _OFF_ON,
        "EXTGUARD": _OFF_ON,
    }

    def check_switch(self, header: str, keyword: str) -> None:
        super().check_switch(header, keyword)
        if header == "CUR_POST" and keyword != self.settings[header]:
            self.output.live = False

    def adjust(self, function: str, range: Range, level: float) -> float:
        is_high = abs(level) >= 3
        if function.endswith("current") and is_high != (self.settings["CUR_POST"] == "A20"):
            raise self.error("unobtainable")
        return super().adjust(function, range, level)


class SimulatedFluke5730A(Calibrator):
    most = (1100.0, 2.2)
    stores_limits = False
    firmware = "1.0+B+*"
    high_voltage, zero_days = 22.0, 30
    with_arguments = ("CAL_DAYS?", "REM_MODE")
    lasting = ("CUR_POST", "CAL_INTV", "CAL_CONF")
    switches: ClassVar = {
        "RANGELCK": _OFF_ON,
        "EXTSENSE": _OFF_ON,
        "EXTGUARD": _OFF_ON,
        "RCOMP": _OFF_ON,
        "XFER": ("ON", "OFF"),
        "CUR_POST": ("NORMAL", "AUX"),
        "CAL_INTV": ("365", "1", "90", "180"),
        "CAL_CONF": ("CONF95", "CONF99"),
    }
    codes: ClassVar = {
        "locked": 803,
        "frequency with ohms": 812,
        "limit": 815,
        "not positive": 817,
        "negative frequency": 819,
        "unobtainable": 820,
        "cannot sense": 835,
        "cannot compensate": 836,
        "current": 1301,
        "zero due": 1303,
        "compliance": 1819,
        "unknown": 2200,
        "count": 2201,
        "keyword": 2203,
        "unit": 2206,
        "value": 2207,
        "interrupted": 2210,
        "serial only": 2211,
        "local": 2213,
        "syntax": 2214,
        "unterminated": 2215,
        "error pending": 2232,
    }

    def queries_and_commands(self) -> dict[str, Handler]:
        def out(digits: int) -> str:
            hertz = f"{self.output.frequency:.4E}" if self.output.frequency else "0"
            return f"{self.output.level:.{digits}E},{self.unit},{hertz}"

        return super().queries_and_commands() | {
            "OUT?": lambda _: out(8),
            "ADJOUT?": lambda _: out(6 if self.has("rounded-adjout") else 8),
            "RANGE?": lambda _: self.output.range and self.output.range.name,
            "CUR_POST?": lambda _: self.settings["CUR_POST"],
            "CAL_INTV?": lambda _: self.settings["CAL_INTV"],
            "CAL_CONF?": lambda _: self.settings["CAL_CONF"],
            "CAL_DAYS?": self._days,
            "REM_MODE": self._reply_style,
            "UNCERT?": lambda _: self._uncertainty(int(self.settings["CAL_INTV"])),
        }

    def instrument_status(self) -> int:
        bits = {"EXTGUARD": 1, "EXTSENSE": 2, "RCOMP": 4, "RANGELCK": 5}
        on = sum(1 << bit for header, bit in bits.items() if self.settings[header] == "ON")
        on &= ~(1 << bits["EXTSENSE"]) if self.now < self.stale_until else on
        return super().instrument_status() | on | (self.days_since_zero >= self.zero_days) << 13

    def cleared_limits(self) -> dict[str, list[float]]:
        limits = super().cleared_limits()
        if self.has("amplifier-limit"):
            limits["A"] = [360.0, -360.0]
        return limits

    def check_remote(self, header: str) -> None:
        changes_output = header in ("OUT", "OPER", "STBY", "*RST", "LIMIT", *self.switches)
        if changes_output and not self.on_bus and not self.remote:
            raise self.error("local")

    def check_switch(self, header: str, keyword: str) -> None:
        output = self.output
        can_sense = self.unit != "A" and output.range and output.range.sense
        if (header, keyword) == ("EXTSENSE", "ON") and not can_sense:
            raise self.error("cannot sense")
        if (header, keyword) == ("RCOMP", "ON") and (self.unit != "OHM" or output.level > 19.1e3):
            raise self.error("cannot compensate")

    def adjust(self, function: str, range: Range, level: float) -> float:
        if self.settings["EXTSENSE"] == "ON" and not range.sense:
            raise self.error("cannot sense")
        if range.deviation is None:
            return super().adjust(function, range, level)
        # Each resistor has a characterised value of its own, always the same.
        return float(f"{level * (1 + 0.3 * range.deviation * math.sin(level)):.8g}")

    def settling_time(self, range_changes: bool) -> float:
        output = self.output
        top = output.range is not None and output.range.range.value in (1100, 2.2)
        if output.frequency:
            base = 7 if output.frequency < 120 else 5 if output.frequency <= 120e3 else 2
            return base + range_changes + 2 * (output.level >= 220)
        if output.function == "dc_voltage":
            return 3 + range_changes + (abs(output.level) >= 220)
        return 3 if top and self.unit == "A" else 1

    def _days(self, arguments: list[str]) -> int:
        if arguments not in (["ZERO"], ["CAL"]):
            raise self.error("keyword")
        return self.days_since_zero if arguments == ["ZERO"] else 120

    def _reply_style(self, arguments: list[str]) -> None:
        if len(arguments) != 2:
            raise self.error("count")
        if arguments[0] not in ("SERIAL", "USB", "ENET") or arguments[1] not in ("COMP", "TERM"):
            raise self.error("keyword")

    def _uncertainty(self, days: int) -> str:
        confidence = int(self.settings["CAL_CONF"][-2:]) / 100
        return f"{1e6 * self.specified(days, confidence) or -1:.3E},PPM,{days}"

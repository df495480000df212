"""Fluke's 5730A."""

import math
from collections.abc import Generator, Mapping
from itertools import product

from calrunner.drivers.fluke import FlukeCalibrator, own_limit
from calrunner.drivers.protocols import OwnLimit, Reading
from calrunner.drivers.settings import Setup

_CONFIDENCES = {"CONF95": 0.95, "CONF99": 0.99}
_INTERVALS = ("1", "90", "180", "365")


class Fluke5730A(FlukeCalibrator):
    identity = r"^FLUKE,5730A,(?P<serial>[^,]*),"
    out_fields = 3
    current_post = "NORMAL"
    advisories = frozenset({1303})  # zero due, which CAL_DAYS? tells better
    _SENSING, _COMPENSATING = 4, 16  # of ISR?; neither has a query
    _is_compensating = False

    def prepare_link(self) -> None:
        super().prepare_link()
        if not self.link.is_bus:
            self.link.write(f"REM_MODE {'SERIAL' if self.link.is_serial else 'ENET'}, COMP")

    @classmethod
    def cannot_take(cls, setup: Setup) -> str | None:
        if setup.compensated and setup.unit == "ohm" and setup.value > 19e3:
            return "it compensates the leads only up to 19 kΩ"
        return super().cannot_take(setup)

    def own_limits(self, setup: Setup) -> list[OwnLimit]:
        """For the interval and the confidence that it has stored."""
        fields = (self._optional("UNCERT?") or "").split(",")
        if len(fields) != 3 or not fields[2].strip().isdecimal():
            return []
        confidence = _CONFIDENCES.get(self._optional("CAL_CONF?") or "")
        return (
            own_limit(fields[0], fields[1], setup, int(fields[2]), confidence) if confidence else []
        )

    def each_basis(self) -> Generator[None, None, None]:
        stored = {header: self._optional(f"{header}?") for header in ("CAL_CONF", "CAL_INTV")}
        if stored["CAL_CONF"] not in _CONFIDENCES or stored["CAL_INTV"] not in _INTERVALS:
            yield  # what cannot be put back is not changed
            return
        try:
            for confidence, days in product(_CONFIDENCES, _INTERVALS):
                self._store({"CAL_CONF": confidence, "CAL_INTV": days})
                yield
        finally:
            self._store(stored)

    def _store(self, settings: Mapping[str, str | None]) -> None:
        for header, value in settings.items():
            if self.link.query(f"{header}?") != value:
                self.link.write(f"{header} {value}")
                self._expect(f"{header}?", str(value), timeout=15.0)

    def _next_error(self) -> tuple[int, str]:
        code = self._register("FAULT?")
        return code, self.link.query(f"EXPLAIN? {code}").strip('"') if code else ""

    def _since_zero(self) -> float | None:
        days = self._whole_number("CAL_DAYS? ZERO")
        return None if days is None else 86_400.0 * days

    def _setting(self, setup: Setup, query: str = "OUT?") -> Reading:
        """Drivers in the field differ on which query gives a resistor's characterised value."""
        setting = super()._setting(setup, query)
        if setup.unit != "ohm" or not setup.value:
            return setting
        adjusted = super()._setting(setup, "ADJOUT?")
        raw = f"{setting.raw};{adjusted.raw}"
        characterised = {setting.value, adjusted.value} - {setup.value}
        # ADJOUT? may be the same value, rounded to the display.
        if setting.value != setup.value and math.isclose(
            setting.value or 0, adjusted.value or 0, rel_tol=1e-6
        ):
            characterised = {setting.value}
        if len(characterised) != 1:
            problem = f"OUT? and ADJOUT? give no one characterised value for {setup} ({raw})"
            raise self.link.fault(problem, "compare them with its display, and report it")
        return Reading(characterised.pop(), raw)

    def _program(self, out: str, setup: Setup) -> None:
        self.link.write("EXTSENSE OFF")  # some ranges refuse to be entered with it on
        if self._is_compensating:
            self.link.write("RCOMP OFF")
        self.link.write(out)
        if setup.sensed:
            self.link.write("EXTSENSE ON")
        self._is_compensating = setup.compensated and setup.unit == "ohm"
        if self._is_compensating:
            self.link.write("RCOMP ON")
        wanted = self._SENSING * setup.sensed + self._COMPENSATING * self._is_compensating
        self._await_completion()
        if (found := self._register("ISR?") & (self._SENSING | self._COMPENSATING)) != wanted:
            self._check_errors()
            self.link.mismatch(f"the sensing and compensation bits {found}", str(wanted))

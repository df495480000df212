"""Fluke's 5730A."""

from calrunner.drivers.fluke import FlukeCalibrator
from calrunner.drivers.protocols import Reading
from calrunner.drivers.settings import Setup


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

    def _next_error(self) -> tuple[int, str]:
        code = self._register("FAULT?")
        return code, self.link.query(f"EXPLAIN? {code}").strip('"') if code else ""

    def _since_zero(self) -> float | None:
        return 86_400 * self.link.query_number("CAL_DAYS? ZERO")

    def _setting(self, setup: Setup, query: str = "OUT?") -> Reading:
        """Drivers in the field differ on which query gives a resistor's characterised value."""
        setting = super()._setting(setup, query)
        if setup.unit != "ohm" or not setup.value:
            return setting
        adjusted = super()._setting(setup, "ADJOUT?")
        raw = f"{setting.raw};{adjusted.raw}"
        characterised = {setting.value, adjusted.value} - {setup.value}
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
        if self._register("ISR?") & (self._SENSING | self._COMPENSATING) != wanted:
            self._check_errors()
            raise self.link.fault("external sensing or compensation is not as it was set")

"""What Fluke's calibrators share: IEEE 488.2, with Fluke's own commands."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Generator
from contextlib import suppress
from decimal import Decimal
from itertools import count
from typing import ClassVar

from calrunner.drivers.fluke_limits import Limits, limits_from
from calrunner.drivers.link import Link
from calrunner.drivers.protocols import BeyondLimit, Driver, OwnLimit, Reading, Status, exact
from calrunner.drivers.settings import DeclaredSettings
from calrunner.errors import BenchFault, SwitchedOff
from calrunner.notation import show
from calrunner.planned.setup import Setup

_OPERATING, _SETTLED = 1, 1 << 12  # of ISR?
_ERRORS, _DEVICE_ERROR, POWER_ON = 0b111100, 8, 128  # of *ESR?
_SETTLING_LIMIT = 45.0
_STANDBY_LIMIT = 10.0  # from 1000 V or 1 A, the operate bit has been seen to last over a second
_GRACE = 60  # polls, for the operate bit to come on; until then SETTLED may be that of standby
_QUEUE = 16
_CHECK_LOAD = "check the leads for an open circuit or a short"
_CHECK_PANEL = "find out whether someone has used its panel, or it has lost power"
_CHANGE_LIMIT = "skip the point; or, if it is safe, press Local and raise the limit on its panel"


def _amplitude(setup: Setup) -> tuple[float, str]:
    if setup.amplitude:
        return setup.amplitude, "V"
    return setup.value, "CEL" if setup.unit == "°C" else setup.unit.upper()


def _out(setup: Setup) -> str:
    """The frequency is always sent: an amplitude alone would keep the last one."""
    value, word = _amplitude(setup)
    frequency = f", {exact(setup.frequency)} HZ" if word in ("V", "A") else ""
    return f"OUT {exact(value)} {word}{frequency}"


def _plain(range: str) -> str:
    """Without the post's suffix and the spelling of the point, on which sources differ."""
    return re.sub(r"_[A-Z]$", "", range.strip().upper()).replace(".", "_")


def own_limit(
    figure: str, unit: str, setup: Setup, days: int, confidence: float | None
) -> list[OwnLimit]:
    """Zero and -1 mean that it has no specification there."""
    scales = {
        "PCT": abs(setup.value) / 100,
        "PPM": abs(setup.value) / 1e6,
        _amplitude(setup)[1]: 1.0,
    }
    try:
        number, scale = Decimal(figure), scales[unit.strip()]
        if not scale or setup.amplitude or not number.is_finite() or number <= 0:
            return []
    except (ArithmeticError, KeyError):
        return []
    half_a_digit = 10.0 ** int(number.as_tuple().exponent) / 2
    return [OwnLimit(days, confidence, float(number) * scale, half_a_digit * scale)]


class FlukeCalibrator(Driver, ABC):
    declared_settings = DeclaredSettings
    # Notices that share the error queue, and would block a high-voltage OPER if left there.
    advisories: ClassVar[frozenset[int]]
    out_fields: ClassVar[int]
    current_post: ClassVar[str]
    obeys_in_local: ClassVar[bool] = False

    def __init__(self, link: Link) -> None:
        super().__init__(link)
        self._advised: set[int] = set()
        self._lacking: set[str] = set()  # queries that this unit has refused
        self._has_operated = False  # seen on since the last OPER
        self._applied: Setup | None = None  # the output, once it has been read back

    def prepare_link(self) -> None:
        self._go_to_remote()

    def release(self) -> None:
        self.go_to_local()

    def go_to_local(self) -> None:
        """In remote, every key is dead but Local. That includes STBY."""
        with suppress(BenchFault):  # the Local key is still there
            if self.link.is_bus:
                self.link._go_to_local()
            else:
                self.link.write("LOCAL")
                self._register("ISR?")  # a port that is closed at once may never send it

    def reset(self) -> Status:
        self._errors()
        self.restarted |= self._has_lost_power()
        self._applied = None
        self._reset_settings()
        self.link.write(f"CUR_POST {self.current_post}")  # it can outlive *RST
        self._expect("CUR_POST?", self.current_post)
        self._check_errors()
        minutes = self._whole_number("ONTIME?")
        status = Status(None if minutes is None else 60.0 * minutes, self._since_zero())
        return status

    def apply(self, setup: Setup) -> Reading:
        self._applied = None
        self._go_to_remote()
        self._program(_out(setup), setup)
        try:
            self._check_errors()
        except BenchFault as refusal:
            if not refusal.transient:
                self._check_limits(setup)  # the error's own text does not name the limit
            raise
        setting = self._setting(setup)
        if setup.range_name:  # the limits of that range would be used
            range = self.link.query("RANGE?").split(",")[0]
            if "\\" in range:
                raise self.link.garbled(range)
            if _plain(range) != _plain(setup.range_name):
                advice = "check the ranges in its instrument file"
                self.link.mismatch(f"range {range}", setup.range_name, advice)
        self._applied = setup
        return setting

    def operate(self) -> None:
        polls = count()

        def has_settled_or_tripped() -> bool:
            state = self._register("ISR?")
            if state & _OPERATING:
                self._has_operated = True
                return bool(state & _SETTLED)
            if not self._has_operated and (errors := "; ".join(self._errors())):
                raise self.link.fault(f"it has tripped to standby ({errors})", _CHECK_LOAD)
            return self._has_operated or next(polls) >= _GRACE

        self._has_operated = False
        self._go_to_remote()
        self._check_errors()
        self._check_before_operating()
        self.link.write("OPER")
        # SETTLED is stale for a moment, and a blocking *OPC? could hold up a stop.
        self.link.wait_until(has_settled_or_tripped, _SETTLING_LIMIT, "settle", 0.25, every=0.25)
        self._await_completion()
        self.verify()

    def step_to(self, setup: Setup) -> Reading:
        self._go_to_remote()
        self._check_limits(setup)
        self._applied = None
        self.link.write(_out(setup))
        self.link.wait_until(
            lambda: bool(self._register("ISR?") & _SETTLED),
            _SETTLING_LIMIT,
            "settle",
            0.25,
            every=0.25,
        )
        self._await_completion()
        self.verify()
        setting = self._setting(setup)
        self._applied = setup
        return setting

    def verify(self) -> None:
        operating = self._register("ISR?") & _OPERATING
        events = self._events()
        if events & POWER_ON:
            raise self._found_restarted()
        if self._has_operated and not operating and not events & _DEVICE_ERROR:
            errors = "; ".join(self._errors()) or "it gives no reason"
            problem = f"it is in standby ({errors}), so someone else may have switched it off"
            raise SwitchedOff(str(self.link.fault(problem, "find out why before you go on")))
        if events & _ERRORS or not operating:
            errors = "; ".join(self._errors())
            if errors or not operating:
                problem = "it reports an error" if operating else "it has tripped to standby"
                raise self.link.fault(f"{problem} ({errors or 'no reason given'})", _CHECK_LOAD)
        # Someone may have pressed Local. On a bus that leaves no trace: our query undoes it.
        self._check_unchanged()

    def verify_on(self) -> None:
        if not self._register("ISR?") & _OPERATING:
            self.verify()

    def each_basis(self) -> Generator[None, None, None]:
        yield

    def standby(self) -> None:
        self.prepare_link()
        self.link.write("STBY")
        self.link.wait_until(
            lambda: not self._register("ISR?") & _OPERATING,
            _STANDBY_LIMIT,
            "go to standby",
            every=0.25,
            stoppable=False,
        )

    @classmethod
    def cannot_take(cls, setup: Setup) -> str | None:
        is_known = setup.unit in ("V", "A", "ohm") and setup.function != "pulse"
        return None if is_known else f"its driver cannot put out {setup.function}"

    def _go_to_remote(self) -> None:
        """Someone may have pressed Local. On a bus, each message undoes that by itself."""
        if not self.link.is_bus and not self.obeys_in_local:
            self.link.write("REMOTE")

    def _reset_settings(self) -> None:
        self._send_reset("*RST")

    def _send_reset(self, message: str) -> None:
        self.link.write(message)
        self._expect("*OPC?", "1", timeout=10.0)
        self.link.write("*CLS")

    def _events(self) -> int:
        """Asking clears them."""
        return self._register("*ESR?")

    def _has_lost_power(self) -> bool:
        return bool(self._events() & POWER_ON)

    def _check_before_operating(self) -> None:
        """A prompt may have waited since `apply`, with a person at the panel."""
        self._check_unchanged()

    def _check_unchanged(self) -> None:
        if self._applied:
            self._read_output(self._applied, "OUT?", _CHECK_PANEL)

    def _check_limits(self, setup: Setup) -> None:
        value, unit = _amplitude(setup)
        limit = self._limits_in_force().get(unit)
        side = limit.side_exceeded_by(value) if limit else None
        if side is not None:
            named = show(side, unit)
            problem = f"{setup} is beyond the limit of {named} that is set on it"
            raise BeyondLimit(str(self.link.fault(problem, _CHANGE_LIMIT)), named)

    def _limits_in_force(self) -> Limits:
        """Empty if it does not say. It stores its limits and enforces them all the same."""
        reply = self._optional("LIMIT?") or ""
        try:
            return limits_from([float(field) for field in reply.split(",")])
        except ValueError:
            return {}

    def _setting(self, setup: Setup, query: str = "OUT?") -> Reading:
        return self._read_output(setup, query, "check its LIMIT setting")

    def _read_output(self, setup: Setup, query: str, advice: str) -> Reading:
        reply = self.link.query(query)
        fields = reply.split(",")
        if len(fields) != self.out_fields:
            raise self.link.garbled(reply)
        value, hertz = self.link.number(fields[0]), self.link.number(fields[-1])
        wanted, word = _amplitude(setup)
        allowed = 0.0 if setup.amplitude else setup.deviation * wanted + setup.resolution / 2
        # The reply has fewer digits than the frequency that is put out.
        last_digit = 10.0 ** int(Decimal(fields[-1]).as_tuple().exponent)
        hertz_allowed = last_digit / 1.99 if setup.amplitude else 0.005 * setup.frequency
        if (
            not math.isclose(value, wanted, rel_tol=1e-12, abs_tol=allowed)
            or fields[1].strip() != word
            or abs(hertz - setup.frequency) > hertz_allowed
        ):
            self.link.mismatch(reply, str(setup), advice)
        return Reading(setup.value if setup.amplitude else value, reply)

    def _optional(self, query: str) -> str | None:
        """The reply to a query that some units lack, and that no number or safety rests on."""
        if query in self._lacking:
            return None
        try:
            return self.link.query(query)
        except BenchFault as fault:
            if not fault.transient or not self._errors():  # then it was the link that failed
                raise
        self._lacking.add(query)
        return None

    def _whole_number(self, query: str) -> int | None:
        reply = self._optional(query)
        return int(reply) if reply and reply.isdecimal() else None

    def _await_completion(self) -> None:
        """OUT and the switches are overlapped: a query straight after may see the old state."""
        self._expect("*OPC?", "1", timeout=15.0)

    def _register(self, query: str) -> int:
        reply = self.link.query(query)
        if not reply.isdigit():
            raise self.link.garbled(reply)
        return int(reply)

    def _expect(self, query: str, wanted: str, timeout: float = 3.0) -> None:
        if (reply := self.link.query(query, timeout)) != wanted:
            raise self.link.fault(f"expected {wanted}, not {reply!r}", transient=True)

    def _errors(self) -> list[str]:
        """Empty the error queue."""
        errors = []
        for _ in range(_QUEUE + 1):
            code, text = self._next_error()
            if code == 0:
                break
            if code in self.advisories:
                self._advised.add(code)
            else:
                errors.append(f"error {code}, {text}")
        return errors

    def _check_errors(self) -> None:
        if errors := self._errors():
            raise self.link.fault("; ".join(errors), "look the number up in the operators manual")

    @abstractmethod
    def _next_error(self) -> tuple[int, str]: ...

    @abstractmethod
    def _since_zero(self) -> float | None: ...

    @abstractmethod
    def _program(self, out: str, setup: Setup) -> None: ...

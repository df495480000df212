"""Take one instrument through all that its file has. Nothing here switches an output on."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from typing import cast

from calrunner.commissioning.setups import meter_setups, source_setups
from calrunner.commissioning.tables import Comparison
from calrunner.definitions.instrument import Instrument
from calrunner.drivers.protocols import BeyondLimit, Driver, KnowsItsLimits, Meter, Scope, Source
from calrunner.errors import BenchFault
from calrunner.notation import function_name
from calrunner.planned.setup import Setup

_MOST_IN_A_ROW = 5  # failures of the link, after which the unit is given up


@dataclass(frozen=True)
class Finding:
    unit: str
    what: str
    expected: str
    found: str


class GivenUp(Exception):
    pass


@dataclass
class Trial:
    unit: str
    sheet: Instrument
    driver: Driver
    check_stop: Callable[[], None]
    identity: str = ""
    serial: str = ""
    tried: int = 0
    findings: list[Finding] = field(default_factory=list)
    _failures: int = 0

    def __post_init__(self) -> None:
        self.comparison = Comparison(self.sheet)

    def run(self, serial: str) -> None:
        """`serial` is the bench file's."""
        try:
            if not self._try("its identity", self._identify):
                return
            if self.serial and serial and self.serial.lstrip("0") != serial.lstrip("0"):
                self.find("its serial number", serial, self.serial)
            # No value is set on a source that is not known to be off.
            if isinstance(self.driver, Source) and not self._try("standby", self.driver.standby):
                return
            self._reset()
            self._as_source()
            self._as_meter()
            self._reset()
        except GivenUp:
            self.find("the rest", "replies", f"none, {_MOST_IN_A_ROW} times in a row")
        for what, expected, actual in self.comparison.differences():
            self.find(what, expected, actual)

    def find(self, what: str, expected: str, actual: str) -> None:
        if (finding := Finding(self.unit, what, expected, actual)) not in self.findings:
            self.findings.append(finding)

    def _identify(self) -> None:
        self.identity, serial = self.driver.identify()
        self.serial = (serial or "").strip()

    def _reset(self) -> None:
        """One that failed half-way may have cleared an operator's limits, so it is tried again."""
        if not self._try("a reset", self.driver.reset):
            self._try("a reset", self.driver.reset)

    def _as_source(self) -> None:
        if not isinstance(source := self.driver, Source):
            return
        setups = []
        for name, function in self.sheet.sources.items():
            setups += source_setups(self.driver, name, function, self.sheet)
        taken = [
            setup for setup in setups if self._try(_named(setup), partial(source.apply, setup))
        ]
        self.tried += len(setups)
        if isinstance(source, KnowsItsLimits):
            self._try("its own limits", partial(self._compare, taken))
        self._try("standby", source.standby)

    def _compare(self, setups: list[Setup]) -> None:
        source, knowing = cast(Source, self.driver), cast(KnowsItsLimits, self.driver)

        def ask(setup: Setup) -> None:
            source.apply(setup)
            self.comparison.add(setup, knowing.own_limits(setup))

        with closing(knowing.each_basis()) as bases:
            for _ in bases:
                for setup in (setup for setup in setups if setup.value and not setup.sensed):
                    self._try(_named(setup), partial(ask, setup))
                if not self.comparison.has_answers:
                    break

    def _as_meter(self) -> None:
        if not isinstance(meter := self.driver, Meter):
            return
        for name, function in self.sheet.measures.items():
            setups = list(meter_setups(self.driver, name, function))
            self.tried += len(setups)
            for setup in setups:
                is_set = self._try(_named(setup), partial(meter.configure, setup))
                # An AC reading or a pulse may wait for a signal, and there is none.
                is_steady = not setup.frequency and (
                    name != "pulse" or not isinstance(meter, Scope)
                )
                if is_set and is_steady and setup is setups[-1]:
                    self._try(f"a reading of {_named(setup)}", partial(_read, meter, setup))

    def _try(self, what: str, action: Callable[[], object]) -> bool:
        self.check_stop()
        link = self.driver.link
        mismatches: list[tuple[str, str, str]] = []
        outer, link._mismatches = link._mismatches, mismatches
        try:
            action()
            self._failures = 0
        except BeyondLimit as fault:
            advice = "they were not tried; raise the limit on its panel to try them"
            self.find(f"the settings beyond its limit of {fault.limit}", "to be tried", advice)
            return False
        except BenchFault as fault:
            self.find(what, "no fault", str(fault))
            self._failures = self._failures + 1 if fault.transient else 0
            if self._failures >= _MOST_IN_A_ROW:
                raise GivenUp from None
            return False
        finally:
            link._mismatches = outer
            for command, expected, actual in mismatches:
                self.find(f"{what}: {command}", expected, actual)
        return not mismatches


def _read(meter: Meter, setup: Setup) -> None:
    meter.arm()
    meter.read(setup)


def _named(setup: Setup) -> str:
    text = f"{function_name(setup.function)}, {setup.range_text} range, at {setup}"
    if setup.channel:
        text += f", {setup.channel}"
    if setup.sensed:
        text += ", 4-wire"
    return text

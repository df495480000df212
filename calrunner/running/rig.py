"""The instruments of one run, remote or by hand, and the state of each source."""

import math
from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext, suppress
from functools import partial
from typing import Any

from calrunner.clock import Clock
from calrunner.definitions.equipment import Equipment
from calrunner.drivers.protocols import Driver, Meter, Reading, ReportsOutput, Source, Steppable
from calrunner.errors import BenchFault, SwitchedOff
from calrunner.notation import duration, sentence
from calrunner.planned.hazards import is_hazardous, needs_watching
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.setup import Setup
from calrunner.planned.stages import OnTimeLimit
from calrunner.records import entries
from calrunner.running.by_hand import HandMeter, HandSource, range_of
from calrunner.running.context import RunContext
from calrunner.running.on_time import OnTime
from calrunner.running.operator import Prompt
from calrunner.safety.prompt_timer import PromptTimer
from calrunner.safety.standby import Alarm, evidence, stand_by


class Rig:
    """`drivers` also holds the bench's idle sources, which must be off when leads are moved."""

    def __init__(
        self,
        context: RunContext,
        equipment: Equipment,
        drivers: Mapping[str, Driver],
        plan: RunPlan,
        prompt_clock: Clock,
    ) -> None:
        self._context, self.equipment, self.drivers = context, equipment, drivers
        sources = plan.sources
        limits = [limit for stage in plan.stages for limit in stage.time_limits]
        self._own, self._prompt_clock = sources, prompt_clock
        self._source = next(iter(sources), "")
        self._on_time = OnTime(context, limits)
        self._sources: dict[str, Source] = {
            unit: driver for unit, driver in drivers.items() if isinstance(driver, Source)
        }
        self._by_hand: dict[str, HandMeter] = {}
        for source in (source for source in sources if source not in drivers):
            self._sources[source] = HandSource(context, source, equipment.describe(source))
        self._states = dict.fromkeys(self._sources, "unknown")
        self._output: Setup | None = None  # the last that was switched on
        self._settling = 0.0  # the seconds that it took to come on
        self._switched_off: SwitchedOff | None = None
        context.timer_for = self._timer_for

    @property
    def source(self) -> Source:
        if self._source not in self._sources:
            raise BenchFault(f"the driver of the {self._name(self._source)} is not a source")
        return self._sources[self._source]

    def use(self, source: str) -> Source:
        """Of the run's sources, only one is ever on."""
        if source != self._source:
            self.rest()
            self._source = source
        return self.source

    @property
    def hand_meters(self) -> list[HandMeter]:
        return list(self._by_hand.values())

    def hand_meter(self, unit: str) -> HandMeter | None:
        meter = self.meter(unit)
        return meter if isinstance(meter, HandMeter) else None

    def meter(self, unit: str) -> Meter:
        if unit not in self.drivers:
            return self._by_hand.setdefault(unit, HandMeter(self._context, unit, self._name(unit)))
        if not isinstance(driver := self.drivers[unit], Meter):
            raise BenchFault(f"the driver of the {self._name(unit)} is not a meter")
        return driver

    def secure_idle_sources(self) -> None:
        """One that does not answer is probably switched off; a person has to see to that."""
        idle = [unit for unit in self._sources if unit not in self._own]
        for unit, failure in self._stand_by(idle, tries=2).items():
            with suppress(BenchFault):
                self.drivers[unit].identify()
                raise Alarm(failure)
            self._context.record(entries.IdleSourceEntry(unit=unit, failure=failure))
            text = f"The {self._name(unit)} does not answer. Make sure that it is switched off."
            self._context.confirm(Prompt("switch off", text, unit=unit))
            del self._sources[unit]

    def energise(
        self,
        setup: Setup,
        limits: Sequence[OnTimeLimit] = (),
        needed: float = 0.0,
        warmed: Sequence[OnTimeLimit] = (),
    ) -> None:
        """`needed` is for how long, where there are `limits` to that."""
        self._on_time.make_room(limits, needed)
        if is_hazardous(setup):
            self._confirm_hazard(setup)
        self._context.lease.check()
        # Shown as live before it is, and until it is known not to be.
        self._states[self._source], self._output, self._switched_off = "live", setup, None
        self._context.lease.begin(self._source)
        self._on_time.begin(limits, warmed)
        self._record_live(setup)
        self._context.lease.check()
        driver = self.drivers.get(self._source)
        began = self._context.clock.now()
        with driver.link._switching_on() if driver else nullcontext():
            self.source.operate()
        self._settling = (self._context.clock.now() - began).total_seconds()

    def step_to(self, setup: Setup) -> Reading:
        """A little further on the same range: live if the source can, and no new danger begins."""
        source, limits, before = self.source, self._on_time.limits, self._output
        if before and isinstance(source, Steppable) and is_hazardous(before) == is_hazardous(setup):
            self.require_undisturbed(self._settling)
            self._output = setup
            self._record_live(setup)
            return source.step_to(setup)
        warmed = self._on_time.warmed
        self.rest()
        setting = source.apply(setup)
        self.energise(setup, limits, self._settling, warmed)
        return setting

    def require_undisturbed(self, seconds: float = 0.0) -> None:
        """Raise if the output has been taken away, or must be within so many `seconds`."""
        self._context.lease.check()
        if limit := self._on_time.too_short_for(seconds):
            cause = f"the {limit.name} may carry {self._output} for only {duration(limit.on)}"
            raise SwitchedOff(cause)
        if self._switched_off:
            fault, self._switched_off = self._switched_off, None
            raise fault

    def verify_on(self) -> None:
        """After a fault of a link: raise unless the output is as the run left it."""
        if self._states.get(self._source) == "live":
            source = self.source
            if isinstance(source, ReportsOutput):
                source.verify_on()
            else:
                source.verify()

    def rest(self) -> None:
        """Put the run's source in standby if it may have been switched on."""
        self._switched_off = None
        if self._states.get(self._source) == "live":
            self._require_standby([self._source])

    def make_safe(self) -> None:
        """Read standby back from every source: someone is about to touch the leads."""
        self._require_standby(list(self._sources))

    @property
    def all_clear(self) -> str:
        """What is known to be in standby, and how it is known."""
        off = [unit for unit in self._sources if self._states[unit] == "standby"]
        read_back = [self._name(unit) for unit in off if unit in self.drivers]
        vouched = [self._name(unit) for unit in off if unit not in self.drivers]
        vouched += [self._name(unit) for unit in self._states if unit not in self._sources]
        return f"Standby is confirmed: {evidence(read_back, vouched)}." if off else ""

    @property
    def is_all_off(self) -> bool:
        return all(self._states[unit] == "standby" for unit in self._sources)

    @property
    def was_live(self) -> bool:
        return self._output is not None

    def shut_down(self) -> list[str]:
        """The names of the sources that may still be live. Never raises."""
        remote = [unit for unit in self._sources if unit in self.drivers]
        failures = stand_by({unit: self._sources[unit] for unit in remote})
        if self._source not in remote and self._states.get(self._source) == "live":
            remote.append(self._source)
            failures |= stand_by({self._source: self.source}, tries=1)
        self._context.lease.end((), failures)
        with suppress(Exception):  # the disk may be full, or the terminal gone
            self._confirmed(unit for unit in remote if unit not in failures)
        return list(map(self._name, failures))

    def _confirm_hazard(self, setup: Setup) -> None:
        """No hand goes to a live meter, so any change of range is made now."""
        changes = [change for meter in self._by_hand.values() if (change := meter.range_change())]
        text = (
            f"HAZARDOUS VOLTAGE: the {self._name(self._source)} is about to put out {setup}. "
            + "".join(
                f"First select {range_of(change)} on the {change.name}. " for change in changes
            )
            + "Is everyone clear of the leads and terminals?"
        )
        prompt = Prompt("hazard", text, unit=self._source, setup=setup, meters=tuple(changes))
        self._context.confirm(prompt)

    def _record_live(self, setup: Setup) -> None:
        facts = {"level": str(setup), "hazardous": is_hazardous(setup)}
        limited = {"time_limited": True} if self._on_time.limits else {}
        self._record(self._source, state="live", **facts, **limited)

    def _timer_for(self, prompt: Prompt) -> PromptTimer | None:
        if (
            not self._output
            or self._states.get(self._source) != "live"
            or prompt.kind == "switch off"
        ):
            return None
        limit = self.equipment.bench.standby_after if needs_watching(self._output) else math.inf
        why = "is not left on unwatched"
        if self._on_time.left < limit:
            limit, why = max(self._on_time.left, 0.0), "has reached its time limit"
        expire = partial(self._expire, prompt, why)
        return PromptTimer(self._prompt_clock, limit, self._remind, expire)

    def _remind(self, left: float) -> None:
        end = "goes to standby" if self._source in self.drivers else "must be switched off"
        text = (
            f"Reminder: the {self._name(self._source)} is LIVE at {self._output}. "
            f"With no answer, it {end} in {duration(left)}."
        )
        self._context.operator.tell(Prompt("reminder", text))

    def _expire(self, prompt: Prompt, why: str, cause: str) -> None:
        fault = SwitchedOff(f"{cause} with {self._output} on, which {why}")
        if prompt.kind in ("reading", "check", "step") or self._source not in self.drivers:
            raise fault
        # The question itself needs no output, and the readings before it are good.
        self.rest()
        self._switched_off = fault
        self._context.operator.tell(Prompt("notice", f"{sentence(cause)} {self.all_clear}"))

    def _require_standby(self, units: list[str]) -> None:
        if failures := self._stand_by(units):
            raise Alarm("\n".join(failures.values()))

    def _stand_by(self, units: list[str], tries: int = 3) -> dict[str, str]:
        """The outputs go off before anything is written or asked."""
        failures = stand_by(
            {unit: self._sources[unit] for unit in units if unit in self.drivers}, tries
        )
        for unit in units:
            if unit not in self.drivers:
                self._sources[unit].standby()
        self._confirmed(unit for unit in units if unit not in failures)
        return failures

    def _confirmed(self, units: Iterable[str]) -> None:
        units = list(units)
        self._context.lease.end(units)
        if self._source in units:
            self._on_time.end()
        changed = [unit for unit in units if self._states[unit] != "standby"]
        self._states |= dict.fromkeys(changed, "standby")
        for unit in changed:
            if unit in self.drivers:
                self._record(unit, state="standby")
            else:
                self._record(unit, state="standby", by_hand=True)

    def _record(self, unit: str, **facts: Any) -> None:
        self._context.record(entries.OutputEntry(unit=unit, name=self._name(unit), **facts))

    def _name(self, unit: str) -> str:
        return self.equipment.describe(unit)

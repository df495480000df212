"""What every part of a run shares: its journal, operator, clock and lease."""

import getpass
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import partial
from typing import TypeVar

from calrunner.clock import Clock
from calrunner.drivers.protocols import Waveform
from calrunner.errors import CalrunnerError, Stopped
from calrunner.notation import sentence
from calrunner.planned.stages import PlannedStage
from calrunner.records import entries
from calrunner.records.journal import Journal
from calrunner.running.operator import (
    AGAIN,
    BACK,
    STOP,
    Countdown,
    MeasureAgain,
    NobodyThere,
    Operator,
    Prompt,
)
from calrunner.safety.lease import Lease
from calrunner.safety.prompt_timer import PromptTimer

E = TypeVar("E", bound=entries.Entry)
GO_ON = "go on"
_FINAL = ("text", "switch off", "decision")  # prompts that must be answered before anything else


class Abandoned(CalrunnerError):
    """The operator gave up on a fault or an unmet condition."""


@dataclass
class RunContext:
    """`reason` is one that was given beforehand, for any condition that turns out to be unmet.

    `finished` are the places of the finished points, the latest last. With `back_is_point`,
    "back" means the last of them, and not the last reading. Those that are `barred` may not be
    measured again.
    """

    journal: Journal
    operator: Operator
    clock: Clock
    lease: Lease
    name: str
    reason: str = ""
    timer_for: Callable[[Prompt], PromptTimer | None] = lambda _: None
    finished: list[int] = field(default_factory=list)
    barred: set[int] = field(default_factory=set)
    back_is_point: bool = False
    _attempt: dict[str, int] = field(default_factory=dict)
    _excused: set[str] = field(default_factory=set)

    def record(self, entry: E, shown: Waveform | None = None) -> E:
        """To the disk first: whatever the operator has seen is in the record."""
        time = self.clock.now().isoformat(timespec="milliseconds")
        entry = self.journal.write(entry, time, self.name or login(), **self._attempt)
        self.lease.renew()
        self.operator.observe(entry, shown)
        return entry

    @contextmanager
    def within(self, point: int, attempt: int) -> Iterator[None]:
        self._attempt = {"point": point, "attempt": attempt}
        try:
            yield
        finally:
            self._attempt = {}

    def ask(self, prompt: Prompt) -> str:
        """Raises Stopped if the answer is to stop."""
        prompt = replace(prompt, may_go_back=bool(self.finished) and prompt.kind not in _FINAL)
        while True:
            self.lease.check_stop()
            answer = self.operator.ask(prompt, partial(self._waiting, self.timer_for(prompt)))
            text = answer.text.strip()
            self.record(
                entries.AnswerEntry(
                    prompt=prompt.full_text, answer=text, automatic=answer.automatic
                )
            )
            if text.lower() == STOP:
                raise Stopped("stopped by the operator")
            point = self._wanted_again(text.lower()) if prompt.may_go_back else None
            if point is not None and point not in self.barred:
                raise MeasureAgain(point)
            if not prompt.choices or text in prompt.choices:
                return text

    def _wanted_again(self, answer: str) -> int | None:
        if answer == BACK and self.back_is_point:
            return self.finished[-1]
        word, _, number = answer.partition(" ")
        is_finished = word == AGAIN and number.isdecimal() and int(number) - 1 in self.finished
        return int(number) - 1 if is_finished else None

    def _waiting(self, timer: PromptTimer | None, is_shown: bool) -> None:
        self.lease.check_stop()
        if timer:
            timer.tick(is_shown)

    def confirm(self, prompt: Prompt) -> None:
        word = "yes" if prompt.kind == "hazard" else "done"
        self.ask(replace(prompt, choices=(word, STOP), default=word))

    def decide(
        self,
        trouble: str,
        choices: tuple[str, ...],
        default: str,
        failed_check: PlannedStage | None = None,
    ) -> str:
        """Ask what to do about something that is wrong. To stop here is to give up on it."""
        prompt = Prompt("decision", sentence(trouble), (*choices, STOP), default)
        try:
            return self.ask(replace(prompt, failed_check=failed_check))
        except Stopped as stop:
            self.lease.check_stop()
            advice = " Nobody was there to decide." if isinstance(stop, NobodyThere) else ""
            raise Abandoned(sentence(trouble) + advice) from None

    def wait(self, seconds: float, why: str) -> None:
        self.record(entries.WaitEntry(seconds=seconds, why=why))
        self.count_down(seconds, why)
        self.pause(seconds)

    def count_down(self, seconds: float, why: str, then: float = 0.0) -> None:
        countdown = Countdown(self.clock, self.clock.now() + timedelta(seconds=seconds), then)
        self.operator.tell(Prompt("waiting", why, countdown=countdown))

    def pause(self, seconds: float) -> None:
        self.clock.sleep(seconds, self.lease.interrupted)
        self.lease.check()

    def require(
        self, what: str, unmet: Callable[[], str | None], remedy: str = "check again"
    ) -> None:
        """Go on only when the condition is met, or with a reason, which becomes a deviation."""
        while what not in self._excused and (problem := unmet()):
            choices = (remedy, GO_ON) if remedy else (GO_ON,)
            if self.reason or self.decide(problem, choices, STOP) == GO_ON:
                self.excuse(problem)
                self._excused.add(what)

    def excuse(self, problem: str) -> None:
        reason = self.reason
        while not reason:
            reason = self.ask(Prompt("text", "Your reason, which will stand on the certificate"))
        self.record(entries.DeviationEntry(condition=problem, reason=reason))


def login() -> str:
    with suppress(OSError, KeyError, ImportError):
        return getpass.getuser()
    return "unknown"

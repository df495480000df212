"""An operator goes back to the first failure, and then does not finish measuring it."""

from enum import Enum, auto
from random import Random

from trial.job import Habits
from trial.verdicts import FAILING

_MOST_TRIES = 3  # at some prompts "back" takes back a reading, and not the point


class _Mood(Enum):
    WAITING = auto()
    GOING_BACK = auto()
    GIVING_UP = auto()
    DONE = auto()


class SecondThoughts:
    """It adds what it has done to `done`."""

    def __init__(self, habits: Habits, random: Random, done: set[str]) -> None:
        self._habits, self._random, self._done = habits, random, done
        self._mood = _Mood.WAITING if habits.retry else _Mood.DONE
        self._failed_point = 0
        self._tries = 0

    def observe(self, entry) -> None:
        if entry.kind == "taken back" and self._mood is _Mood.GOING_BACK:
            self._mood = _Mood.GIVING_UP
        elif entry.kind == "result" and self._mood is _Mood.GIVING_UP:
            self._mood = _Mood.DONE  # no prompt came at which to give up
        elif entry.kind == "result" and self._mood is _Mood.WAITING:
            self._failed_point = entry.point
            if entry.verdict in FAILING and self._habits.retry != "repeat":
                self._mood = _Mood.GOING_BACK

    def answer(self, prompt) -> str:
        """Empty where the usual answer will do."""
        if self._mood is _Mood.GOING_BACK:
            return self._go_back(prompt)
        if self._mood is _Mood.GIVING_UP:
            return self._give_up(prompt)
        is_first_failure = self._mood is _Mood.WAITING and prompt.kind == "failure"
        if is_first_failure and self._habits.retry == "repeat":
            self._mood = _Mood.GIVING_UP
            return "repeat"
        return ""

    def _go_back(self, prompt) -> str:
        if prompt.kind == "failure" and (not prompt.may_go_back or self._random.random() < 0.5):
            return "accept"
        if not prompt.may_go_back:
            return ""
        self._tries += 1
        if self._tries > _MOST_TRIES:
            self._mood = _Mood.DONE
            return ""
        return "back" if self._habits.retry == "back" else f"again {self._failed_point + 1}"

    def _give_up(self, prompt) -> str:
        give_up = self._habits.give_up
        if give_up == "skip" and "skip" not in prompt.choices:
            # A skip is offered only after a fault, and an overload is one that can be typed.
            return "OL" if prompt.kind == "reading" and prompt.unit == "unit" else ""
        self._mood = _Mood.DONE
        self._done.add(f"{self._habits.retry}, then {give_up}")
        return give_up

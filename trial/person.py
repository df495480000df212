"""An operator who sees only what a screen shows, and does what the job says."""

from collections.abc import Callable
from random import Random

from calrunner.running.operator import Answer
from trial.job import Job
from trial.second_thoughts import SecondThoughts

_SECONDS = {"dawdle": 200, "step": 2, "reading": 3}  # that an answer takes
_TICK = 0.25  # seconds between a front end's looks at the time
_MOST_PROMPTS = 2000
_STEPS = {"step up": "++", "step down": "--"}
_MISREAD = 1.06  # beyond most limits, and too near to be doubted


def asks_for_a_look(text: str) -> bool:
    """Whether it warns that no lead check would find a slip."""
    return "Look at the leads" in text or "Look at its switch" in text


class Person:
    """`done` are the acts that there was a chance to do. `sleep` lets virtual time pass."""

    def __init__(self, job: Job, sleep: Callable[[float], None]) -> None:
        self._job, self._sleep, self._random = job, sleep, Random(job.seed)
        self._acts, self._count = dict(job.acts or {}), 0
        self._finished: list[int] = []
        self._decisions = 0  # since the last result
        self._steps: list[str] = []
        self.done: set[str] = set()
        self._second_thoughts = SecondThoughts(job.habits, self._random, self.done)
        self.has_heeded = False

    def ask(self, prompt, waiting) -> Answer:
        self._count += 1
        if self._count > _MOST_PROMPTS:
            raise RuntimeError(f"the job never ends. It asks: {prompt.text}")
        act = self._acts.pop(self._count, "")
        self.done |= {act} & {"dawdle"}
        seconds = _SECONDS.get(act) or _SECONDS.get(prompt.kind, 0)
        for _ in range(round(seconds / _TICK)):
            self._sleep(_TICK)
            waiting(True)
        if self._heeds(prompt.full_text):
            self.has_heeded = True
            return Answer("stop")
        answer = self._second_thoughts.answer(prompt) or self._acted(act, prompt)
        return Answer(answer or self._usual(prompt))

    def tell(self, prompt) -> None:
        pass

    def observe(self, entry, waveform) -> None:
        self._second_thoughts.observe(entry)
        if entry.kind == "result":
            self._finished.append(entry.point + 1)
            self._decisions = 0

    def _heeds(self, text: str) -> bool:
        """Told to look at a jack, the leads or a switch, a careful person finds what is wrong."""
        jack = self._job.truth.wrong_jack
        for warning in text.split("WARNING")[1:]:
            if jack and f"{jack} jack" in warning and "stop unless" in warning.lower():
                return True
            if self._job.faults and asks_for_a_look(warning):
                return True
        return False

    def _acted(self, act: str, prompt) -> str:
        if act in _STEPS:  # whenever there is next a needle to step
            self._steps = [act] * 6
        if self._steps and prompt.kind == "step":
            self.done.add(self._steps[0])
            return _STEPS[self._steps.pop()]
        if act == "again" and prompt.may_go_back and self._finished:
            self.done.add(act)
            return f"again {self._random.choice(self._finished)}"
        if act == "stop" or (act == "back" and prompt.kind == "reading"):
            self.done.add(act)
            return act
        return ""

    def _usual(self, prompt) -> str:
        if prompt.kind == "failure":
            answer = self._random.choice(["accept", "accept", "repeat"])
        elif prompt.kind == "decision" and "the room's" in prompt.text.lower():
            return "go on"
        elif prompt.kind == "decision":
            answer = self._decision(prompt.choices)
        elif prompt.kind == "text":
            return "an example of a reason"
        elif prompt.kind == "reading" and prompt.unit == "unit" and not prompt.aside:
            return self._typed(prompt.hint)
        else:
            return prompt.hint or prompt.default or ""
        self.done.add(answer)
        return answer

    def _typed(self, shown: str) -> str:
        habits = self._job.habits
        if shown in ("", "OL"):
            return shown
        value = float(shown)
        if self._random.random() < habits.misreading:
            self.done.add("misreading")
            return f"{value * _MISREAD:.6g}"
        if habits.flicker and self._random.random() < 0.5:
            low, high = sorted((value, value * (1 + habits.flicker)))
            return f"{low:.6g} to {high:.6g}"
        return shown

    def _decision(self, choices: tuple[str, ...]) -> str:
        """Only one who has made no slip can vouch for the leads."""
        self._decisions += 1
        if "go on" in choices and not self._job.faults and "shipped" not in self._job.features:
            return "go on"
        is_patient = "skip" not in choices or self._random.random() < 0.9
        if "repeat" in choices and self._decisions <= 2 and is_patient:
            return "repeat"
        self._decisions = 0
        if "fail" in choices and not self._job.truth.is_flawless:
            return "fail"
        return "skip" if "skip" in choices else "stop"

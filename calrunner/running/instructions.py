"""An instruction holds for every step after it, in whatever order the steps are reached."""

from collections.abc import Callable, Sequence

from calrunner.records import entries
from calrunner.running.context import RunContext
from calrunner.running.operator import Prompt

_UNDO = "Undo what was done for these instructions, because the next step comes before them:"


class Instructions:
    """`before_hands` makes the bench safe for whatever an instruction may ask."""

    def __init__(
        self, context: RunContext, texts: Sequence[str], before_hands: Callable[[], None]
    ) -> None:
        self._context, self._texts, self._before_hands = context, texts, before_hands
        self._given = 0  # since the start or the resume
        self._in_force = _in_force(texts, context.journal.entries)

    def reach(self, count: int) -> None:
        """Leave just the first `count` in force."""
        if self._in_force > count:
            later = " ".join(f"“{text}”" for text in self._texts[count : self._in_force])
            self._say(f"{_UNDO} {later}")
            self._given = self._in_force = 0
        while self._given < count:
            self._say(self._texts[self._given])
            self._given += 1
            self._in_force = max(self._in_force, self._given)

    def _say(self, text: str) -> None:
        self._before_hands()
        self._context.confirm(Prompt("connect", text))


def _in_force(texts: Sequence[str], earlier: Sequence[entries.Entry]) -> int:
    """How many had been followed when the run stopped."""
    given = in_force = 0
    for entry in earlier:
        if isinstance(entry, entries.Resume):
            given = 0
        if not isinstance(entry, entries.Answer) or entry.answer != "done":
            continue
        if entry.prompt.startswith(_UNDO):
            given = in_force = 0
        elif given < len(texts) and entry.prompt == texts[given]:
            given += 1
            in_force = max(in_force, given)
    return in_force

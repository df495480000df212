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
        earlier = [
            e.in_force for e in context.journal.entries if isinstance(e, entries.Instructions)
        ]
        self._in_force = earlier[-1] if earlier else 0

    def reach(self, count: int) -> None:
        """Leave just the first `count` in force."""
        if self._in_force > count:
            later = " ".join(f"“{text}”" for text in self._texts[count : self._in_force])
            self._say(f"{_UNDO} {later}", in_force=0)
            self._given = 0
        while self._given < count:
            self._say(self._texts[self._given], max(self._in_force, self._given + 1))
            self._given += 1

    def _say(self, text: str, in_force: int) -> None:
        self._before_hands()
        self._context.confirm(Prompt("connect", text))
        self._in_force = self._context.record(entries.Instructions(in_force=in_force)).in_force

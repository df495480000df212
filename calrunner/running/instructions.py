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
        self._attached: dict[int, str] = {}  # those of sections with steps, by their places
        earlier = [
            e.in_force for e in context.journal.entries if isinstance(e, entries.Instructions)
        ]
        self._in_force = earlier[-1] if earlier else 0

    def reach(self, count: int, section: int, own: str) -> None:
        """Leave in force just the `count` before this section. Its `own` is in its lead prompt."""
        later = [*self._texts[count : self._in_force]]
        later += [text for place, text in sorted(self._attached.items()) if place > section]
        if later:
            self._say(" ".join([_UNDO, *(f"“{text}”" for text in later)]), in_force=0)
            self._given, self._attached = 0, {}
        self.give(count)
        if own:
            self._attached[section] = own

    def give(self, count: int) -> None:
        while self._given < count:
            self._say(self._texts[self._given], max(self._in_force, self._given + 1))
            self._given += 1

    def _say(self, text: str, in_force: int) -> None:
        self._before_hands()
        self._context.confirm(Prompt("connect", text))
        self._in_force = self._context.record(entries.Instructions(in_force=in_force)).in_force

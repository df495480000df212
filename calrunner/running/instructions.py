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
        self._state = entries.InstructionsEntry(in_force=0, attached={})
        for entry in context.journal.entries:
            if isinstance(entry, entries.InstructionsEntry):
                self._state = entry

    def reach(self, count: int, section: int, own: str) -> None:
        """Leave in force just the `count` before this section. Its `own` is in its lead prompt."""
        attached = self._state.attached
        later = [*self._texts[count : self._state.in_force]]
        later += [text for place, text in sorted(attached.items()) if place > section]
        if later:
            self._say(" ".join([_UNDO, *(f"“{text}”" for text in later)]))
            self._given = 0
            self._keep(0, {place: text for place, text in attached.items() if place <= section})
        self.give(count)
        if own and section not in self._state.attached:
            self._keep(self._state.in_force, self._state.attached | {section: own})

    def give(self, count: int) -> None:
        while self._given < count:
            self._say(self._texts[self._given])
            self._given += 1
            self._keep(max(self._state.in_force, self._given), self._state.attached)

    def _say(self, text: str) -> None:
        self._before_hands()
        self._context.confirm(Prompt("connect", text))

    def _keep(self, in_force: int, attached: dict[int, str]) -> None:
        self._state = self._context.record(
            entries.InstructionsEntry(in_force=in_force, attached=attached)
        )

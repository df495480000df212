"""Signs that a SCPI meter's file would not notice a slip in its own commands."""

import re
from collections.abc import Iterator

from calrunner.definitions.commands import SetUp
from calrunner.definitions.instrument import Instrument
from calrunner.notation import function_name
from calrunner.parsing.document import Keys

_ASKS_FUNCTION = re.compile(r"(?i)\b(FUNC|CONF|MODE)")
_ASKS_RANGE = re.compile(r"(?i)\bRANGE?(:UPP(ER)?)?\?")


def command_doubts(sheet: Instrument) -> Iterator[str]:
    set_ups = list(_set_ups(sheet))
    for name, keys, set_up in set_ups:
        others = [other for other_name, _, other in set_ups if other_name != name]
        if not _proves_function(set_up, others) and not _proves_range(set_up):
            yield (
                f"{sheet.document.place(('measures', name, *keys, 'confirm'))}: for "
                f"{function_name(name)}, 'confirm' proves neither the function nor the range, so "
                "a slip in 'set' could go unnoticed. Add queries such as FUNC? and RANG?"
            )


def _set_ups(sheet: Instrument) -> Iterator[tuple[str, Keys, SetUp]]:
    for name, function in sheet.measures.items():
        given: dict[Keys, SetUp | None] = {
            ("commands",): function.commands,
            ("four_wire",): function.four_wire,
        }
        for place, range in enumerate(function.ranges):
            given["ranges", place, "commands"] = range.commands
        yield from ((name, keys, set_up) for keys, set_up in given.items() if set_up)


def _proves_function(set_up: SetUp, others: list[SetUp]) -> bool:
    """By a query to which no other function gives the same reply."""
    for query, replies in set_up.confirm.items():
        theirs = [reply for other in others for reply in other.confirm.get(query, ())]
        if (theirs or _ASKS_FUNCTION.search(query)) and not {*replies} & {*theirs}:
            return True
    return False


def _proves_range(set_up: SetUp) -> bool:
    return any(
        _ASKS_RANGE.search(query) or any("{range" in reply for reply in replies)
        for query, replies in set_up.confirm.items()
    )

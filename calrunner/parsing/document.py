"""The YAML reader that all files share.

Every scalar stays text until a model says what it is, so that `0012345`, `1.10`, `4:1` and `NO`
are never mangled and `1e-6` is still a number where one is wanted.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NoReturn

import yaml

from calrunner.errors import InputError
from calrunner.parsing.text import read_text

MAX_DEPTH = 40
MAX_VALUES = 200_000
_TOO_DEEP = f"nested deeper than the limit of {MAX_DEPTH} levels"

Keys = tuple[str | int, ...]
_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


@dataclass(frozen=True)
class Document:
    """A tree of dicts, lists and text, with the "file:line" of each of its parts."""

    data: dict[str, Any]
    origin: str
    places: dict[Keys, str] = field(default_factory=dict)

    def place(self, keys: Sequence[str | int]) -> str:
        """The place of the nearest part that exists."""
        nearest: Keys = ()
        for key in keys:
            if (*nearest, key) in self.places:
                nearest = (*nearest, key)
        return self.places.get(nearest, self.origin)

    def error(self, keys: Sequence[str | int], message: object) -> InputError:
        return InputError(f"{self.place(keys)}: {message}")


def read_document(path: Path) -> Document:
    text = read_text(path)
    try:
        builder = _Builder(yaml.parse(text, _Loader), path)
        data = builder.document()
    except yaml.MarkedYAMLError as error:
        raise _explained(error, text, path) from None
    except yaml.YAMLError:
        control = re.search(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", text)
        line = text[: control.start() if control else 0].count("\n") + 1
        raise InputError(f"{path}:{line}: a control character; is this a text file?") from None
    if not isinstance(data, dict):
        raise InputError(f"{path}:1: expected lines of the form 'key: value'")
    return Document(data, str(path), builder.places)


def _explained(error: yaml.MarkedYAMLError, text: str, path: Path) -> InputError:
    lines = text.split("\n")
    number = min(error.problem_mark.line if error.problem_mark else 0, len(lines) - 1)
    if re.match(r"[ -]*\t", lines[number]) or "\\t" in str(error.problem):
        cause = "YAML does not allow a tab here: indent with spaces"
    elif "nesting" in str(error.problem):  # libyaml looks ahead, and may meet its own limit first
        cause = _TOO_DEEP
    else:
        cause = f"not valid YAML: {error.problem}"
        if error.context_mark and error.context_mark.line < number:
            cause += f" ({error.context} that begins on line {error.context_mark.line + 1})"
        if "mapping values" in cause:
            cause += "; check the indentation, and put quotes around text that holds ': '"
    return InputError(f"{path}:{number + 1}: {cause}")


class _Builder:
    def __init__(self, events: Iterator[Any], path: Path) -> None:
        self._events, self._path = events, path
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._count = 0
        self.places: dict[Keys, str] = {(): f"{path}:1"}

    def document(self) -> Any:
        data = None
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                content = self._value(next(self._events), ())
                if content is not None and data is not None:
                    self._refuse(event, "a second document begins here; a file holds one")
                if content is not None:
                    data = content
        return data

    def _value(self, event: Any, keys: Keys) -> Any:
        before = self._count
        self._count += 1
        if len(keys) > MAX_DEPTH:
            self._refuse(event, _TOO_DEEP)
        value: Any
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                self._refuse(event, f"the alias *{event.anchor} has no anchor above it")
            value, size = self._anchors[event.anchor]
            self._count += size
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._sequence(event, keys)
        elif isinstance(event, yaml.MappingStartEvent):
            value = self._mapping(event, keys)
        else:
            value = None if not event.style and event.value in ("", "~", "null") else event.value
        if self._count > MAX_VALUES:
            self._refuse(event, f"more than the limit of {MAX_VALUES} values, aliases expanded")
        if event.anchor and not isinstance(event, yaml.AliasEvent):
            self._anchors[event.anchor] = value, self._count - before
        return value

    def _sequence(self, start: Any, keys: Keys) -> list[Any]:
        items: list[Any] = []
        previous = None
        commas = []
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            self.places[(*keys, len(items))] = self._at(event)
            items.append(self._value(event, (*keys, len(items))))
            if start.flow_style and previous:
                number = re.fullmatch(r"[-+−]?\d+", str(items[-2])) and str(items[-1])[:1].isdigit()
                # [2,5 V] and [1,5, 2,5] hold decimal commas; [1,2,3] does not.
                if number and _touches(previous, event):
                    commas.append(event)
            previous = event
        if commas and (len(commas) < len(items) - 1 or not str(items[-1]).isdigit()):
            self._refuse(
                commas[0],
                f"is the comma before {commas[0].value!r} a decimal comma or a separator? "
                "Write a decimal point, or put a space after each separator",
            )
        return items

    def _mapping(self, start: Any, keys: Keys) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        inherited: dict[str, Any] = {}
        last_key, last_value = "", None
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                self._refuse(event, "a key must be plain text")
            key = event.value
            value_event = next(self._events)
            value = self._value(value_event, (*keys, key))
            if start.flow_style and value is None and _touches(last_value, event):
                mapping[last_key] = f"{mapping[last_key]},{key}"  # the comma of {value: 2,5 V}
                last_value = event
            elif key in mapping:
                first = self.places[(*keys, key)].rpartition(":")[2]
                self._refuse(event, f"the key '{key}' is repeated: it is also on line {first}")
            elif key == "<<" and isinstance(value, dict):
                inherited |= value
            else:
                mapping[key] = value
                self.places[(*keys, key)] = self._at(event)
                last_key, last_value = key, value_event
        return inherited | mapping

    def _at(self, event: Any) -> str:
        return f"{self._path}:{event.start_mark.line + 1}"

    def _refuse(self, event: Any, cause: str) -> NoReturn:
        raise InputError(f"{self._at(event)}: {cause}")


def _touches(first: Any, second: Any) -> bool:
    """Whether a bare comma is all that stands between two unquoted scalars."""
    plain = all(
        isinstance(event, yaml.ScalarEvent) and not event.style for event in (first, second)
    )
    return plain and second.start_mark.index == first.end_mark.index + 1

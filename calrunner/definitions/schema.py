"""The base of every file's model, and how its complaints find their line."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Self, TypeVar

from pydantic import BaseModel, ConfigDict, PrivateAttr, ValidationError, model_validator
from pydantic_core import ErrorDetails

from calrunner.errors import InputError
from calrunner.parsing.document import Document, Keys

Model = TypeVar("Model", bound=BaseModel)
_MOST_SHOWN = 10
_EXPECTED = {
    "model_type": "expected keys with values here",
    "dict_type": "expected keys with values here",
    "tuple_type": "expected a list here",
    "string_type": "expected text here",
    "int_parsing": "expected a whole number",
    "bool_parsing": "expected true or false",
}


class Misplaced(ValueError):
    """A complaint about something further down than the part that found it."""

    def __init__(self, keys: Keys, message: object) -> None:
        super().__init__(str(message))
        self.keys = keys


@contextmanager
def under(*keys: str | int) -> Iterator[None]:
    """Point any ValueError at these keys."""
    try:
        yield
    except ValueError as error:
        raise Misplaced(keys + getattr(error, "keys", ()), error) from None


def suggestion(word: str, known: Iterable[str]) -> str:
    options = {option.lower(): option for option in known}
    if close := difflib.get_close_matches(word.lower(), options, n=1):
        return f"did you mean '{options[close[0]]}'?"
    return f"expected one of: {', '.join(options.values())}" if options else "there are none"


def require(word: str, known: Iterable[str], what: str) -> None:
    known = list(known)
    if word not in known:
        raise ValueError(f"unknown {what} '{word}'; {suggestion(word, known)}")


class Part(BaseModel):
    # Building on first use keeps the commands that need few models quick.
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        known = [field.alias or name for name, field in cls.model_fields.items()]
        for key in data:
            with under(key):
                require(key, known, "key")
                if data[key] is None:
                    raise ValueError("has no value: give one, or remove the key")
        return data

    def given(self, *keys: str) -> list[str]:
        """Which of these keys the file holds."""
        return [key for key in keys if key in self.model_fields_set]


class File(Part):
    """A whole file, which remembers where each of its parts was written."""

    _document: Document = PrivateAttr()

    @property
    def document(self) -> Document:
        return self._document

    @classmethod
    def read(cls, document: Document) -> Self:
        loaded = read_part(cls, document.data, document)
        loaded._document = document
        return loaded


def read_part(model: type[Model], data: Any, document: Document, at: Keys = ()) -> Model:
    """`at` leads to the data in the document."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        problems = list(
            dict.fromkeys(_explain(problem, document, at) for problem in error.errors())
        )
        if len(problems) > _MOST_SHOWN:
            problems[_MOST_SHOWN:] = [f"and {len(problems) - _MOST_SHOWN} more"]
        raise InputError("\n".join(problems)) from None


def _explain(problem: ErrorDetails, document: Document, at: Keys) -> str:
    cause = problem.get("ctx", {}).get("error")
    keys = at + problem["loc"] + getattr(cause, "keys", ())
    if cause:
        message = str(cause)
    elif problem["type"] == "missing" and isinstance(keys[-1], str):
        message = f"the key '{keys[-1]}' is missing"
        keys = keys[:-1]
    else:
        message = _EXPECTED.get(problem["type"], problem["msg"].replace("Input should", "should"))
        if isinstance(problem["input"], str):
            message += f", not {problem['input'][:40]!r}"
    path = ".".join(key for key in keys if isinstance(key, str) and key != "[key]")
    if path:
        message = f"{path}: {message}"
    return f"{document.place(keys)}: {message}"

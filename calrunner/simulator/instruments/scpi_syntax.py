"""SCPI's headers: long and short forms, optional nodes, and the path within a line."""

import re
from collections.abc import Iterable


def pattern(header: str) -> str:
    """For "[SENSe:]VOLTage[:DC]", where capitals are the short form."""

    def either(word: re.Match[str]) -> str:
        return f"{word[1]}(?:{word[2].upper()})?" if word[2] else word[1]

    nodes = re.sub(r"([A-Z]+)([a-z]*)", either, header)
    return nodes.replace("[", "(?:").replace("]", ")?")


def which(typed: str, headers: Iterable[str]) -> str | None:
    return next((header for header in headers if re.fullmatch(pattern(header), typed)), None)


def with_path(typed: str, path: str) -> tuple[str, str]:
    """The whole header, and the path that it leaves for the next one of the line."""
    whole = typed[1:] if typed.startswith(":") else path + typed
    return whole, whole[: whole.rfind(":") + 1]

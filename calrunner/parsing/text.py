"""Read a text file however it was saved."""

import codecs
import locale
import re
import warnings
from pathlib import Path

from calrunner.errors import InputError, InputWarning

MAX_BYTES = 5_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# No-break and thin spaces come along with text that is pasted from a data sheet.
SPACES = str.maketrans(dict.fromkeys("\u00a0\u2007\u2009\u202f", " ") | {"\ufeff": None})


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if len(content) > MAX_BYTES:
        raise InputError(f"{path}: larger than the limit of {MAX_BYTES // 1_000_000} MB")
    return content


def read_text(path: Path) -> str:
    """The file's text, with plain spaces and LF line ends."""
    content = read_bytes(path)
    encoding = _encoding(content, path)
    try:
        text = content.decode(encoding)
    except (UnicodeError, LookupError) as error:
        line = content[: getattr(error, "start", 0)].count(b"\n") + 1
        raise InputError(f"{path}:{line}: not valid {encoding}; save the file as UTF-8") from None
    return re.sub(r"\r+\n|\r", "\n", text).translate(SPACES).rstrip("\x1a")


def typed_text(text: str) -> str:
    """Text from a pipe or an argument, in which bytes that are not UTF-8 stand as surrogates."""
    if not re.search("[\udc80-\udcff]", text):
        return text
    code_page = locale.getencoding() if locale.getencoding().startswith("cp12") else "cp1252"
    text = text.encode(errors="surrogateescape").decode(code_page, "replace")
    warnings.warn(
        f"what was typed is not UTF-8, so it was read as {code_page}: {text.strip()!r}",
        InputWarning,
        stacklevel=1,
    )
    return text


def _encoding(content: bytes, path: Path) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    if content.count(0) > len(content) // 4:
        return "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        if declared := re.match(rb"#\s*encoding:\s*([\w-]+)", content):
            return declared[1].decode()
        return _code_page(content, path)
    return "utf-8"


def _code_page(content: bytes, path: Path) -> str:
    """µ, ° and ± are the same in the common Windows code pages; letters need a guess."""
    doubtful = re.search(rb"[^\x00-\x7f\x85\x91-\x97\xa0\xb0\xb1\xb5\xb7]", content)
    if not doubtful:
        return "cp1252"
    if re.search(rb"\d ?[mkMG]?\xd9(?![a-z\xc0-\xff])", content):  # only Greek has an omega
        guess = "cp1253"
    elif re.search(rb"[\xc0-\xff]{4}", content):
        guess = "cp1251"
    elif re.search(rb"[\x8c\x8d\x8f\x9c\x9d\x9f\xa3\xa5\xaf\xb3\xb9\xbf][a-z]", content):
        guess = "cp1250"
    else:
        guess = "cp1252"
    line = content[: doubtful.start()].count(b"\n")
    sample = content.split(b"\n")[line].decode(guess, "replace").strip()[:60]
    warnings.warn(
        f"{path}:{line + 1}: not UTF-8, so it was read as {guess}: {sample!r}. If that is wrong, "
        "save the file as UTF-8 or begin it with a line such as '# encoding: cp1250'",
        InputWarning,
        stacklevel=1,
    )
    return guess

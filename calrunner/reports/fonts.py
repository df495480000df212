"""Find the characters that no font on this computer can print."""

import re
from functools import cache

# What the fonts that come with Typst are known to cover; looking for others takes time.
_UNUSUAL = re.compile("[^\x00-\u017f\u0391-\u03c9\u0401-\u044f\u2013\u2014\u2018-\u201e"
                      "\u2026\u20ac\u2126\u2212\u221e\ufffd]")  # fmt: skip
_PROBE = b"#set document(date: datetime(year: 2000, month: 1, day: 1))\n#sys.inputs.text"


def needs_other_fonts(text: str) -> bool:
    return bool(_UNUSUAL.search(text))


def unprintable(text: str) -> str:
    return _unprintable("".join(dict.fromkeys(_UNUSUAL.findall(text))))


@cache
def _unprintable(characters: str) -> str:
    """PDF/A forbids the box that stands for a missing letter, so Typst refuses to make one."""
    import typst

    if not characters:
        return ""
    try:
        typst.compile(_PROBE, sys_inputs={"text": characters}, pdf_standards="a-2b")
    except typst.TypstError as error:
        if len(characters) == 1:
            return characters if "could not be displayed" in error.message else ""
        middle = len(characters) // 2
        return _unprintable(characters[:middle]) + _unprintable(characters[middle:])
    return ""


def font_warning(characters: str) -> str:
    return (
        f"no font on this computer has {characters[:20]}, so the PDF gives each as its Unicode "
        "number. Install a font for that script, or spell the text in another"
    )

"""Build XML in which a user's text stays text."""

import re
from xml.etree.ElementTree import Element, indent, tostring

from calrunner.notation import visible

_ILLEGAL = re.compile("[\ufffe\uffff]")


def legal(text: object) -> str:
    """XML, and so xlsx, has no way to write control characters."""
    return _ILLEGAL.sub("\ufffd", visible(str(text)))


def element(tag: str, *content: Element | str | None, **attributes: object) -> Element:
    """Content that is None is left out."""
    made = Element(
        tag, {name: legal(value) for name, value in attributes.items() if value is not None}
    )
    for part in content:
        if isinstance(part, Element):
            made.append(part)
        elif part is not None:
            made.text = legal(part)
    return made


def document(root: Element) -> bytes:
    indent(root)
    return bytes(tostring(root, "utf-8", xml_declaration=True)) + b"\n"

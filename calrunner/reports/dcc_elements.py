"""The elements that a DCC is made of, with D-SI units."""

from functools import partial
from xml.etree.ElementTree import Element

from calrunner.parsing.dsi import si_unit
from calrunner.reports.markup import element
from calrunner.uncertainty.result import Result

NOT_GIVEN = "not given"


def tag(name: str, *content: Element | str | None, **attributes: object) -> Element:
    return element(f"dcc:{name}", *content, **attributes)


def text(name: str, *paragraphs: str) -> Element:
    return tag(
        name,
        *(tag("content", paragraph.strip() or NOT_GIVEN, lang="en") for paragraph in paragraphs),
    )


name = partial(text, "name")


def quantity(words: str, kind: str | None, value: Element) -> Element:
    return tag("quantity", name(words), value, refType=kind)


def real(value: str, unit: str, *more: Element) -> Element:
    return element("si:real", element("si:value", value), element("si:unit", unit), *more)


def uncertain(result: Result, value: str | None = None) -> Element:
    expanded = element(
        "si:expandedMU",
        element("si:valueExpandedMU", result.reported["U"]),
        element("si:coverageFactor", f"{max(result.k, 1):.2f}"),
        element("si:coverageProbability", f"{result.probability:.4g}"),
    )
    uncertainty = element("si:measurementUncertaintyUnivariate", expanded)
    return real(value or result.reported["value"], si_unit(result.unit), uncertainty)

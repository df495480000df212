"""A DCC's results: one for each point, or a table for each section."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from xml.etree.ElementTree import Element

from calrunner.evaluation.point import Limits, PointResult
from calrunner.parsing.dsi import si_unit
from calrunner.records.record import RunRecord
from calrunner.reports import dcc_elements as x
from calrunner.reports.figures import CHECK_WORDS
from calrunner.reports.markup import element
from calrunner.reports.rows import place_of
from calrunner.reports.step_names import step_names, titles_of
from calrunner.uncertainty import rounding
from calrunner.uncertainty.decision import Verdict

_CONFORMITY = {
    Verdict.PASS: "pass",
    Verdict.CONDITIONAL_PASS: "conditionalPass",
    Verdict.CONDITIONAL_FAIL: "conditionalFail",
    Verdict.FAIL: "fail",
}


def results(record: RunRecord, run: RunRecord, as_tables: bool) -> Iterator[Element]:
    """Of one of the record's runs. A point that lacks a cell of a table stands alone."""
    names, titles = step_names(record), titles_of(record)
    tables: dict[tuple[object, ...], list[PointResult]] = {}
    alone = []
    for planned, point in run.finished.values():
        if as_tables and point.reference is not None and not point.also:
            limits = (
                *_unless_crossed(point.error_limits),
                *_unless_crossed(point.acceptance_limits),
            )
            shape = [bool(point.frequency), *(limit is None for limit in limits)]
            key = titles[point.id], point.function, point.channel, point.unit, *shape
            tables.setdefault(key, []).append(point)
        else:
            alone.append(_point(point, planned.signal.unit, names[point.id]))
    yield from (_table(titles[points[0].id], points) for points in tables.values())
    yield from alone
    for check, passed in run.checks:
        answer = _in_words("yes" if passed else "no", CHECK_WORDS[passed])
        yield x.tag("result", x.name(names[check.id]), x.tag("data", answer))
    for failure in run.still_failed:
        standing = _in_words(failure.account, _CONFORMITY[failure.verdict])
        yield x.tag("result", x.name(names[failure.id]), x.tag("data", standing))


def _conformity_word(point: PointResult) -> str:
    """A point that cannot be decided has not failed, and must not be taken for a pass."""
    assert point.verdict
    if point.conclusive is False and not point.verdict.failed:
        return "noFail"
    return _CONFORMITY[point.verdict]


def _unless_crossed(limits: Limits | None) -> Limits:
    """A guard band may leave nothing between them, and a reader might sort the two."""
    lower, upper = limits or (None, None)
    if lower is not None and upper is not None and lower > upper:
        return None, None
    return lower, upper


def _in_words(text: str, conformity: str) -> Element:
    """A result that has no number."""
    verdict = x.tag("metaData", x.tag("conformity", conformity), refType="basic_conformity")
    return x.tag("quantity", x.text("noQuantity", text), x.tag("measurementMetaData", verdict))


def _rounded(point: PointResult, value: float | None) -> str:
    return f"{rounding.to_place_of(value or 0.0, place_of(point)):f}"


def _table(title: str, points: Sequence[PointResult]) -> Element:
    first = points[0]

    def column(
        name: str,
        kind: str | None,
        values: Iterable[object],
        *more: Element,
        unit: str = first.unit,
    ) -> Element:
        cells = _list("value", values), _list("unit", [si_unit(unit)])
        return x.quantity(name, kind, element("si:realListXMLList", *cells, *more))

    expanded = element(
        "si:expandedMUXMLList",
        _list("valueExpandedMU", (point.reported["U"] for point in points)),
        _list("coverageFactor", (f"{max(point.k, 1):.2f}" for point in points)),
        _list("coverageProbability", (f"{point.probability:.4g}" for point in points)),
    )
    error = column(
        "Error",
        "basic_measurementError",
        (_rounded(point, point.error) for point in points),
        element("si:measurementUncertaintyUnivariateXMLList", expanded),
    )
    if first.verdict:
        limits = []
        for kind, key in (("tolerance", "error_limits"), ("acceptance", "acceptance_limits")):
            for end, side in enumerate(("Lower", "Upper")):
                cells = [_unless_crossed(getattr(point, key))[end] for point in points]
                if None not in cells:
                    texts = (f"{cell:.12g}" for cell in cells)
                    limits.append(column(f"{side} {kind} limit", f"basic_{kind}Limit{side}", texts))
        words = map(_conformity_word, points)
        error.append(_judged(x.tag("conformityXMLList", " ".join(words)), limits))
    references = (_rounded(point, point.reference) for point in points)
    table = x.tag(
        "list",
        x.name(first.function),
        column("Range", None, (point.range for point in points)),
        column("Nominal value", "basic_nominalValue", (point.nominal for point in points)),
        column("Frequency", None, (point.frequency for point in points), unit="Hz")
        if first.frequency
        else None,
        column("Reference value", "basic_referenceValue", references),
        column(
            "Unit's value",
            "basic_measuredValue",
            (_rounded(point, point.indicated) for point in points),
        ),
        error,
    )
    title = f"{title} {(first.channel or '').upper()}"
    return x.tag("result", x.name(title), x.tag("data", table))


def _list(name: str, values: Iterable[object]) -> Element:
    return element(f"si:{name}XMLList", " ".join(map(str, values)))


def _judged(verdict: Element, limits: list[Element]) -> Element:
    statement = x.tag("metaData", verdict, x.tag("data", *limits), refType="basic_conformity")
    return x.tag("measurementMetaData", statement)


def _point(point: PointResult, nominal_unit: str, name: str) -> Element:
    unit, rounded = si_unit(point.unit), partial(_rounded, point)
    nominal = x.real(repr(point.nominal), si_unit(nominal_unit))
    data = [x.quantity("Nominal value", "basic_nominalValue", nominal)]
    if point.frequency:
        data.append(x.quantity("Frequency", None, x.real(repr(point.frequency), si_unit("Hz"))))
    if point.reference is not None:
        reference = x.real(rounded(point.reference), unit)
        data.append(x.quantity("Reference value", "basic_referenceValue", reference))
        data.append(
            x.quantity(
                "Unit's value", "basic_measuredValue", x.real(rounded(point.indicated), unit)
            )
        )
    if point.problem:
        data.append(x.text("text", f"Fail: {point.problem}."))
        data.append(_in_words("no reading", "fail"))
    elif point.error is None:
        data.append(x.quantity(point.name, "basic_measuredValue", x.uncertain(point)))
    else:
        error = x.quantity(
            "Error", "basic_measurementError", x.uncertain(point, rounded(point.error))
        )
        data.append(error)
        if point.verdict:
            error.append(_conformity(point, unit))
    data += [x.quantity(result.name, None, x.uncertain(result)) for result in point.also]
    return x.tag("result", x.name(name), x.tag("data", *data))


def _conformity(point: PointResult, unit: str) -> Element:
    limits = []
    for kind, ends in (("tolerance", point.error_limits), ("acceptance", point.acceptance_limits)):
        for side, limit in zip(("Lower", "Upper"), _unless_crossed(ends), strict=True):
            if limit is not None:
                value = x.real(f"{limit:.12g}", unit)
                limits.append(x.quantity(f"{side} {kind} limit", f"basic_{kind}Limit{side}", value))
    verdict = x.tag("conformity", _conformity_word(point))
    return _judged(verdict, limits)

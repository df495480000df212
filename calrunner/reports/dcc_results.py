"""A DCC's results: one for each point, or a table for each section."""

from collections.abc import Iterable, Iterator, Sequence
from xml.etree.ElementTree import Element

from calrunner.evaluation.point import PointResult
from calrunner.parsing.dsi import si_unit
from calrunner.planned.stages import DUT
from calrunner.planned.steps import PlannedPoint
from calrunner.records.record import RunRecord
from calrunner.reports import dcc_elements as x
from calrunner.reports.figures import CHECK_WORDS, full_label, telling_place
from calrunner.reports.markup import element
from calrunner.uncertainty import rounding

_CONFORMITY = {"conditional pass": "conditionalPass", "conditional fail": "conditionalFail"}


def results(run: RunRecord, as_tables: bool) -> Iterator[Element]:
    """A point that lacks a cell of the table stands alone in either layout."""
    tables: dict[object, list[PointResult]] = {}
    alone = []
    for planned, point in run.planned_points:
        if as_tables and point.error is not None and point.indicated is not None and not point.also:
            limits = (*(point.error_limits or ()), *(point.acceptance_limits or ()))
            shape = [bool(point.frequency), *(each is None for each in limits)]
            tables.setdefault((point.section, point.channel, point.unit, *shape), []).append(point)
        else:
            alone.append(_point(point, _nominal_unit(planned), run.plan.has_sections))
    yield from map(_table, tables.values())
    yield from alone
    for check in run.checks.values():
        verdict = x.tag("conformity", CHECK_WORDS[check.passed])
        stated = x.tag(
            "measurementMetaData", x.tag("metaData", verdict, refType="basic_conformity")
        )
        answer = x.tag("quantity", x.text("noQuantity", "yes" if check.passed else "no"), stated)
        yield x.tag("result", x.name(check.text), x.tag("data", answer))


def _nominal_unit(planned: PlannedPoint) -> str:
    stage = planned.stages[0]
    return (stage.setups[DUT] if planned.section and planned.indicated else stage.source).setup.unit


def _rounded(point: PointResult, value: float | None) -> str:
    place = telling_place(point, rounding.significant(float(point.reported["U"])))
    return f"{rounding.to_place_of(value or 0.0, place):f}"


def _table(points: Sequence[PointResult]) -> Element:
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
        _list("valueExpandedMU", (p.reported["U"] for p in points)),
        _list("coverageFactor", (f"{max(p.k, 1):.2f}" for p in points)),
        _list("coverageProbability", (f"{p.probability:.4g}" for p in points)),
    )
    error = column(
        "Error",
        "basic_measurementError",
        (_rounded(p, p.error) for p in points),
        element("si:measurementUncertaintyUnivariateXMLList", expanded),
    )
    if first.verdict:
        limits = [
            column(f"{side} {kind} limit", f"basic_{kind}Limit{side}", (f"{c:.12g}" for c in cells))
            for kind, key in (("tolerance", "error_limits"), ("acceptance", "acceptance_limits"))
            for n, side in enumerate(("Lower", "Upper"))
            if None not in (cells := [getattr(point, key)[n] for point in points])
        ]
        words = (_CONFORMITY.get(str(p.verdict), str(p.verdict)) for p in points)
        error.append(_judged(x.tag("conformityXMLList", " ".join(words)), limits))
    references = (_rounded(p, (p.indicated or 0.0) - (p.error or 0.0)) for p in points)
    table = x.tag(
        "list",
        x.name(first.function),
        column("Range", None, (p.range for p in points)),
        column("Nominal value", "basic_nominalValue", (p.nominal for p in points)),
        column("Frequency", None, (p.frequency for p in points), unit="Hz")
        if first.frequency
        else None,
        column("Reference value", "basic_referenceValue", references),
        column("Unit's value", "basic_measuredValue", (_rounded(p, p.indicated) for p in points)),
        error,
    )
    title = f"{first.section} {(first.channel or '').upper()}"
    return x.tag("result", x.name(title), x.tag("data", table))


def _list(name: str, values: Iterable[object]) -> Element:
    return element(f"si:{name}XMLList", " ".join(map(str, values)))


def _judged(verdict: Element, limits: list[Element]) -> Element:
    statement = x.tag("metaData", verdict, x.tag("data", *limits), refType="basic_conformity")
    return x.tag("measurementMetaData", statement)


def _point(point: PointResult, source_unit: str, has_sections: bool) -> Element:
    unit, place = si_unit(point.unit), rounding.significant(float(point.reported["U"]))

    def rounded(value: float) -> str:
        return f"{rounding.to_place_of(value, place):f}"

    nominal = x.real(repr(point.nominal), si_unit(source_unit))
    data = [x.quantity("Nominal value", "basic_nominalValue", nominal)]
    if point.frequency:
        data.append(x.quantity("Frequency", None, x.real(repr(point.frequency), si_unit("Hz"))))
    if point.indicated is not None and point.error is not None:
        reference = x.real(rounded(point.indicated - point.error), unit)
        data.append(x.quantity("Reference value", "basic_referenceValue", reference))
        data.append(
            x.quantity(
                "Unit's value", "basic_measuredValue", x.real(rounded(point.indicated), unit)
            )
        )
    if point.problem:
        data.append(x.text("text", f"Fail: {point.problem}."))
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
    return x.tag("result", x.name(full_label(point, has_sections)), x.tag("data", *data))


def _conformity(point: PointResult, unit: str) -> Element:
    limits = [
        x.quantity(
            f"{side} {kind} limit", f"basic_{kind}Limit{side}", x.real(f"{limit:.12g}", unit)
        )
        for kind, ends in (
            ("tolerance", point.error_limits),
            ("acceptance", point.acceptance_limits),
        )
        if ends and (ends[0] is None or ends[1] is None or ends[0] <= ends[1])
        for side, limit in zip(("Lower", "Upper"), ends, strict=True)
        if limit is not None
    ]
    verdict = x.tag("conformity", _CONFORMITY.get(str(point.verdict), str(point.verdict)))
    return _judged(verdict, limits)

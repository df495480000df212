"""PTB's Digital Calibration Certificate 3.3.0, with D-SI units."""

from functools import partial
from xml.etree.ElementTree import Element

from calrunner import __version__
from calrunner.errors import InputError
from calrunner.evaluation.point import PointResult
from calrunner.parsing.units import parse_unit
from calrunner.records import entries
from calrunner.records.record import Record
from calrunner.reports import certificate, wording
from calrunner.reports.figures import label_of
from calrunner.reports.markup import document, element
from calrunner.uncertainty import rounding
from calrunner.uncertainty.result import Result

_NAMED = {"F": "\\farad", "H": "\\henry", "S": "\\siemens", "°C": "\\degreecelsius"}
_NAMED |= {"V": "\\volt", "A": "\\ampere", "ohm": "\\ohm", "Hz": "\\hertz", "": "\\one"}
_BASES = ("\\kilogram", "\\metre", "\\second", "\\ampere", "\\kelvin", "\\mole", "\\candela")
_CONFORMITY = {"conditional pass": "conditionalPass", "conditional fail": "conditionalFail"}
_NOT_GIVEN = "not given"


def _dcc(tag: str, *content: Element | str | None, **attributes: object) -> Element:
    return element(f"dcc:{tag}", *content, **attributes)


def _text(tag: str, *paragraphs: str) -> Element:
    return _dcc(
        tag, *(_dcc("content", text.strip() or _NOT_GIVEN, lang="en") for text in paragraphs)
    )


_name = partial(_text, "name")


def dcc(record: Record) -> bytes:
    if not record.points:
        raise InputError(f"{record.run}: no point was finished, and a DCC needs a result")
    before = record.as_found
    runs = (
        [(before, "beforeAdjustment"), (record, "afterAdjustment")] if before else [(record, None)]
    )
    root = _dcc(
        "digitalCalibrationCertificate",
        _administrative(record),
        _dcc(
            "measurementResults", *(_measurement(run, status) for run, status in runs if run.points)
        ),
        schemaVersion="3.3.0",
        **{"xmlns:dcc": "https://ptb.de/dcc", "xmlns:si": "https://ptb.de/si"},
    )
    return document(root)


def _administrative(record: Record) -> Element:
    lab, job, issue = record.definitions.equipment.bench.lab, record.job, record.issue
    vocabulary = (
        _name("DKD reference types"),
        _dcc("namespace", "basic"),
        _dcc("link", "https://digilab.ptb.de/dkd/refType/vocab/"),
    )
    people = [_person(job.operator, "operator")]
    people += [_person(issue.operator, "authorised by", main=True)] if issue else []
    return _dcc(
        "administrativeData",
        _dcc(
            "dccSoftware", _dcc("software", _name("calrunner"), _dcc("release", f"v{__version__}"))
        ),
        _dcc("refTypeDefinitions", _dcc("refTypeDefinition", *vocabulary)),
        _core(record),
        _dcc(
            "items",
            _dcc("item", _name(job.unit), _identified("manufacturer", "Serial number", job.serial)),
        ),
        _dcc("calibrationLaboratory", _contact("contact", lab.name, lab.address)),
        _dcc("respPersons", *people),
        _contact("customer", job.customer, job.contact),
        _dcc(
            "statements", *(_dcc("statement", _text("declaration", s)) for s in _statements(record))
        ),
    )


def _core(record: Record) -> Element:
    lab, issue = record.definitions.equipment.bench.lab, record.issue
    draft = f"{'SIMULATED-' * record.simulated}DRAFT-{record.run}"
    replaced = None
    if issue and issue.amends:
        change = _dcc("typeOfChange", "amended"), _dcc("replacedUniqueIdentifier", issue.amends)
        replaced = _dcc("reportAmendedSubstituted", *change)
    identities = _identified("calibrationLaboratory", "Record SHA-256", record.hash)
    if record.job.number:
        identities.extend(_identified("calibrationLaboratory", "Job number", record.job.number))
    return _dcc(
        "coreData",
        _dcc("countryCodeISO3166_1", lab.country or "ZZ"),  # ISO 3166's code for unknown
        _dcc("usedLangCodeISO639_1", "en"),
        _dcc("mandatoryLangCodeISO639_1", "en"),
        _dcc("uniqueIdentifier", issue.number if issue else draft),
        identities,
        _dcc("beginPerformanceDate", f"{(record.as_found or record).began:%Y-%m-%d}"),
        _dcc("endPerformanceDate", str(record.last_day)),
        _dcc("performanceLocation", "laboratory"),
        _dcc("issueDate", issue.time[:10]) if issue else None,
        replaced,
    )


def _statements(record: Record) -> list[str]:
    said = certificate.content(record, annex=False)
    keys = ("simulated", "incomplete", "amendment", "scope", "traceability", "uncertainty", "sign")
    found = [] if record.issue else ["DRAFT: not issued, and not valid as a certificate."]
    found += [said[key] for key in (*keys, "specification", "rule")]
    for run in said["runs"]:
        texts = (run["conformity"], *run["deviations"], *run["remarks"])
        found += [f"{run['name']}: {text}" if run["name"] else text for text in texts]
    found += [f"Unchecked data-sheet table: {source}." for source in said["unchecked"]]
    return list(filter(None, found))


def _identified(issuer: str, what: str, value: str) -> Element:
    value = " ".join(value.split()) or _NOT_GIVEN
    parts = _dcc("issuer", issuer), _dcc("value", value), _name(what)
    return _dcc("identifications", _dcc("identification", *parts))


def _contact(tag: str, name: str, address: str) -> Element:
    return _dcc(tag, _name(name), _dcc("location", _text("further", address)))


def _person(name: str, role: str, main: bool = False) -> Element:
    signer = _dcc("mainSigner", "true") if main else None
    return _dcc("respPerson", _dcc("person", _name(name)), _dcc("role", role), signer)


def _measurement(run: Record, status: str | None) -> Element:
    procedure = run.definitions.procedure
    description = _text("description", *filter(None, (procedure.description, *procedure.model)))
    equipment = [_standard(each) for each in certificate.standards_of(run)]
    unit = run.definitions.equipment.instruments[run.points[0].cast[procedure.source]]
    source = unit.sources[procedure.roles[procedure.source].function].unit
    return _dcc(
        "measurementResult",
        _name(procedure.title),
        _dcc("usedMethods", _dcc("usedMethod", _name(procedure.title), description)),
        _dcc("measuringEquipments", *equipment) if equipment else None,
        _dcc("influenceConditions", *_conditions(run, status)),
        _dcc("results", *(_point(point, source) for point in run.points)),
    )


def _standard(each: dict[str, str]) -> Element:
    certified = "Certificate {number} of {date}, issued by {issuer}, due {due}.".format(**each)
    return _dcc(
        "measuringEquipment",
        _name(each["name"]),
        _text("description", certified) if each["number"] else None,
        _identified("manufacturer", "Serial number", each["serial"]),
    )


def _conditions(run: Record, status: str | None) -> list[Element]:
    def condition(name: str, *data: Element, kind: str | None = None) -> Element:
        state = _dcc("status", status) if status else None
        return _dcc("influenceCondition", _name(name), state, _dcc("data", *data), refType=kind)

    if not (readings := run.of_kind(entries.Room)):
        return [condition("Room", _text("text", wording.room(run)))]
    return [
        condition(
            name.title(),
            *(
                _quantity(
                    f"{word} {name}",
                    None,
                    _real(repr(pick(getattr(e, name) for e in readings)), unit),
                )
                for word, pick in (("Lowest", min), ("Highest", max))
            ),
            kind=kind,
        )
        for name, unit, kind in (
            ("temperature", "\\degreecelsius", "basic_temperature"),
            ("humidity", "\\percent", "basic_humidityRelative"),
        )
    ]


def _point(point: PointResult, source_unit: str) -> Element:
    unit, place = si_unit(point.unit), rounding.significant(float(point.reported["U"]))

    def rounded(value: float) -> str:
        return f"{rounding.to_place_of(value, place):f}"

    nominal = _real(repr(point.nominal), si_unit(source_unit))
    data = [_quantity("Nominal value", "basic_nominalValue", nominal)]
    if point.frequency:
        data.append(_quantity("Frequency", None, _real(repr(point.frequency), si_unit("Hz"))))
    if point.indicated is not None and point.error is not None:
        reference = _real(rounded(point.indicated - point.error), unit)
        data.append(_quantity("Reference value", "basic_referenceValue", reference))
        data.append(
            _quantity("Unit's value", "basic_measuredValue", _real(rounded(point.indicated), unit))
        )
    if point.problem:
        data.append(_text("text", f"Fail: {point.problem}."))
    elif point.error is None:
        data.append(_quantity(point.name, "basic_measuredValue", _uncertain(point)))
    else:
        error = _quantity(
            "Error", "basic_measurementError", _uncertain(point, rounded(point.error))
        )
        data.append(error)
        if point.verdict:
            error.append(_conformity(point, unit))
    data += [_quantity(result.name, None, _uncertain(result)) for result in point.also]
    return _dcc("result", _name(label_of(point)), _dcc("data", *data))


def _conformity(point: PointResult, unit: str) -> Element:
    limits = [
        _quantity(f"{side} {kind} limit", f"basic_{kind}Limit{side}", _real(f"{limit:.12g}", unit))
        for kind, ends in (
            ("tolerance", point.error_limits),
            ("acceptance", point.acceptance_limits),
        )
        if ends and (ends[0] is None or ends[1] is None or ends[0] <= ends[1])
        for side, limit in zip(("Lower", "Upper"), ends, strict=True)
        if limit is not None
    ]
    verdict = _dcc("conformity", _CONFORMITY.get(str(point.verdict), str(point.verdict)))
    statement = _dcc("metaData", verdict, _dcc("data", *limits), refType="basic_conformity")
    return _dcc("measurementMetaData", statement)


def _quantity(name: str, kind: str | None, real: Element) -> Element:
    return _dcc("quantity", _name(name), real, refType=kind)


def _real(value: str, unit: str, *more: Element) -> Element:
    return element("si:real", element("si:value", value), element("si:unit", unit), *more)


def _uncertain(result: Result, value: str | None = None) -> Element:
    expanded = element(
        "si:expandedMU",
        element("si:valueExpandedMU", result.reported["U"]),
        element("si:coverageFactor", f"{max(result.k, 1):.2f}"),
        element("si:coverageProbability", f"{result.probability:.4g}"),
    )
    uncertainty = element("si:measurementUncertaintyUnivariate", expanded)
    return _real(value or result.reported["value"], si_unit(result.unit), uncertainty)


def si_unit(symbol: str) -> str:
    """The D-SI spelling of a coherent SI unit."""
    if symbol in _NAMED:
        return _NAMED[symbol]
    powers = zip(_BASES, parse_unit(symbol).dimension, strict=True)
    return "".join(base if n == 1 else f"{base}\\tothe{{{n:g}}}" for base, n in powers if n)

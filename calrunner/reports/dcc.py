"""PTB's Digital Calibration Certificate 3.3.0, with D-SI units."""

from xml.etree.ElementTree import Element

from calrunner import __version__
from calrunner.definitions.instrument import Instrument
from calrunner.errors import InputError
from calrunner.records import entries
from calrunner.records.record import RunRecord
from calrunner.reports import certificate, cover, wording
from calrunner.reports import dcc_elements as x
from calrunner.reports.dcc_results import results
from calrunner.reports.markup import document


def dcc(record: RunRecord, as_tables: bool | None = None) -> bytes:
    """Unless told, in the layout that readers of this procedure's DCCs have always had."""
    as_tables = record.plan.reports_by_section if as_tables is None else as_tables
    if not record.points and not record.checks:
        raise InputError(f"{record.run}: no point was finished, and a DCC needs a result")
    before = record.as_found
    runs = (
        [(before, "beforeAdjustment"), (record, "afterAdjustment")] if before else [(record, None)]
    )
    root = x.tag(
        "digitalCalibrationCertificate",
        _administrative(record),
        x.tag(
            "measurementResults",
            *(
                _measurement(record, run, status, as_tables)
                for run, status in runs
                if run.points or run.checks or run.still_failed
            ),
        ),
        schemaVersion="3.3.0",
        **{"xmlns:dcc": "https://ptb.de/dcc", "xmlns:si": "https://ptb.de/si"},
    )
    return document(root)


def _administrative(record: RunRecord) -> Element:
    lab, job, issue = record.definitions.equipment.bench.lab, record.job, record.issue
    vocabulary = (
        x.name("DKD reference types"),
        x.tag("namespace", "basic"),
        x.tag("link", "https://digilab.ptb.de/dkd/refType/vocab/"),
    )
    unit = record.plan.unit_under_test
    made = _made(record.definitions.equipment.instruments[unit]) if unit else []
    people = [_person(job.operator, "operator")]
    if issue:
        people.append(_person(issue.operator, "authorised by", main=True))
    return x.tag(
        "administrativeData",
        x.tag("dccSoftware", *_software(record)),
        x.tag("refTypeDefinitions", x.tag("refTypeDefinition", *vocabulary)),
        _core(record),
        x.tag(
            "items",
            x.tag(
                "item",
                x.name(job.unit),
                *made,
                _identified("manufacturer", "Serial number", job.serial),
            ),
        ),
        x.tag("calibrationLaboratory", _contact("contact", lab.name, lab.address)),
        x.tag("respPersons", *people),
        _contact("customer", job.customer, job.contact),
        x.tag(
            "statements",
            *(x.tag("statement", x.text("declaration", text)) for text in _statements(record)),
        ),
    )


def _software(record: RunRecord) -> list[Element]:
    """What made this file, and then any other release that took its results."""
    releases = [__version__, *(name for _, run in record.runs for name in run.releases)]
    return [
        x.tag("software", x.name("calrunner"), x.tag("release", f"v{release}"))
        for release in dict.fromkeys(releases)
    ]


def _core(record: RunRecord) -> Element:
    lab, issue = record.definitions.equipment.bench.lab, record.issue
    draft = f"{'SIMULATED-DRAFT' if record.simulated else 'DRAFT'}-{record.run}"
    replaced = None
    if issue and issue.amends:
        change = x.tag("typeOfChange", "amended"), x.tag("replacedUniqueIdentifier", issue.amends)
        replaced = x.tag("reportAmendedSubstituted", *change)
    identities = _identified("calibrationLaboratory", "Record SHA-256", record.hash)
    if record.job.number:
        identities.extend(_identified("calibrationLaboratory", "Job number", record.job.number))
    return x.tag(
        "coreData",
        x.tag("countryCodeISO3166_1", lab.country or "ZZ"),  # ISO 3166's code for unknown
        x.tag("usedLangCodeISO639_1", "en"),
        x.tag("mandatoryLangCodeISO639_1", "en"),
        x.tag("uniqueIdentifier", issue.number if issue else draft),
        identities,
        x.tag("beginPerformanceDate", f"{(record.as_found or record).began:%Y-%m-%d}"),
        x.tag("endPerformanceDate", str(record.last_day)),
        x.tag("performanceLocation", "laboratory"),
        x.tag("issueDate", issue.time[:10]) if issue else None,
        replaced,
    )


def _statements(record: RunRecord) -> list[str]:
    said = certificate.content(record, annex=False)
    keys = ("simulated", "incomplete", "amendment", "scope", "traceability", "uncertainty", "sign")
    statements = [] if record.issue else ["DRAFT: not issued, and not valid as a certificate."]
    statements += [said[key] for key in (*keys, "specification", "rule")]
    if record.job.due:
        statements.append(f"The next calibration is due on {record.job.due}.")
    for run in said["runs"]:
        texts = (run["conformity"], *run["deviations"], *run["remarks"])
        statements += [f"{run['name']}: {text}" if run["name"] else text for text in texts]
    statements += [f"Cannot be decided (*): {label}." for label in cover.undecided(record)]
    statements += [f"Unchecked data-sheet table: {source}." for source in said["unchecked"]]
    return list(filter(None, statements))


def _identified(issuer: str, what: str, value: str) -> Element:
    value = " ".join(value.split()) or x.NOT_GIVEN
    parts = x.tag("issuer", issuer), x.tag("value", value), x.name(what)
    return x.tag("identifications", x.tag("identification", *parts))


def _contact(tag: str, name: str, address: str) -> Element:
    return x.tag(tag, x.name(name), x.tag("location", x.text("further", address)))


def _person(name: str, role: str, main: bool = False) -> Element:
    signer = x.tag("mainSigner", "true") if main else None
    return x.tag("respPerson", x.tag("person", x.name(name)), x.tag("role", role), signer)


def _measurement(record: RunRecord, run: RunRecord, status: str | None, as_tables: bool) -> Element:
    title = run.definitions.procedure.title
    method = x.text("description", *filter(None, (wording.description(run), *wording.model(run))))
    equipment = [_standard(run, name) for name in run.standards]
    return x.tag(
        "measurementResult",
        x.name(title),
        x.tag("usedMethods", x.tag("usedMethod", x.name(title), method)),
        x.tag("measuringEquipments", *equipment) if equipment else None,
        x.tag("influenceConditions", *_conditions(run, status)),
        x.tag("results", *results(record, run, as_tables)),
        refType=status and f"basic_{status}",
    )


def _made(sheet: Instrument) -> list[Element]:
    maker = [x.tag("manufacturer", x.name(sheet.maker))] if sheet.maker else []
    return [*maker, x.tag("model", " ".join(sheet.model.split()))]


def _standard(run: RunRecord, name: str) -> Element:
    equipment = run.definitions.equipment
    certified = []
    unit, sheet = equipment.bench.units[name], equipment.instruments[name]
    if certificate := unit.certificate:
        said = (
            f"Certificate {certificate.number} of {certificate.date}, "
            f"issued by {certificate.issuer}, due {certificate.due}."
        )
        # The schema wants a hash here, and has the word "analogue" for a paper that has none.
        link = (
            x.tag("referralID", certificate.number),
            x.tag("procedure", "analogue"),
            x.tag("value", "analogue"),
        )
        certified = [
            x.text("description", said),
            x.tag("certificate", x.text("referral", certificate.issuer), *link),
        ]
    serial = _identified("manufacturer", "Serial number", unit.serial)
    return x.tag("measuringEquipment", x.name(sheet.name), *certified, *_made(sheet), serial)


def _conditions(run: RunRecord, status: str | None) -> list[Element]:
    def condition(name: str, *data: Element, kind: str | None = None) -> Element:
        state = x.tag("status", status) if status else None
        return x.tag("influenceCondition", x.name(name), state, x.tag("data", *data), refType=kind)

    if not (readings := run.of_kind(entries.RoomEntry)):
        return [condition("Room", x.text("text", wording.room(run)))]
    conditions = []
    for name, unit, kind in (
        ("temperature", "\\degreecelsius", "basic_temperature"),
        ("humidity", "\\percent", "basic_humidityRelative"),
    ):
        values = [getattr(entry, name) for entry in readings]
        lowest = x.quantity(f"Lowest {name}", None, x.real(repr(min(values)), unit))
        highest = x.quantity(f"Highest {name}", None, x.real(repr(max(values)), unit))
        conditions.append(condition(name.title(), lowest, highest, kind=kind))
    return conditions

"""report, issue, verify, history, recall and due."""

from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, cast

from typer import Argument, Option

from calrunner.cli import common as c
from calrunner.errors import InputError

if TYPE_CHECKING:
    from calrunner.certifying.verification import Verification
    from calrunner.records.history import History, Query

Since = Annotated[str | None, Option(metavar="DATE", help="From this day on.")]
Until = Annotated[str | None, Option(metavar="DATE", help="Up to and including this day.")]


def report(
    run: c.Run,
    format: Annotated[
        str | None,
        Option(
            metavar="FORMAT",
            help="pdf, dcc, dcc-tables, dcc-points, xlsx, csv, json or junit; else by the suffix.",
        ),
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Else in the run's folder.")
    ] = None,
    annex: c.Annex = None,
    template: Annotated[Path | None, Option(metavar="FILE", help="A Typst template.")] = None,
    records: c.Records = c.RECORDS,
    as_json: c.Json = False,
) -> None:
    """Write one report of a run."""
    from calrunner.records.files import replace_file, write_file
    from calrunner.records.opening import open_asked_for
    from calrunner.reports.formats import FORMATS, render
    from calrunner.reports.pdf import certificate_pdf
    from calrunner.reports.result_json import result_json
    from calrunner.reports.wording import outdated

    record = open_asked_for(run, records)
    if record.is_outdated:
        c.say(outdated(record))
    if not output and (format == "json" or (as_json and not format)):
        return c.emit(result_json(record))
    by_suffix = {known.suffix: name for name, known in reversed(FORMATS.items())}
    format = (format or by_suffix.get(output.suffix.lower() if output else "", "pdf")).lower()
    is_reprint = format == "pdf" and (annex is not None or bool(template))
    content = (
        certificate_pdf(record, annex, template, is_reprint)
        if is_reprint
        else render(record, format)
    )
    # The files that are called certificate always show the one in force.
    stem = "certificate"
    if record.issue and (is_reprint or record.is_outdated):
        stem = f"{record.issue.number}-reprint" if is_reprint else record.issue.number
    usual = record.folder / f"{stem}{FORMATS[format].suffix}"
    output = output or usual
    if output.resolve() == usual:
        replace_file(output, content)
    else:
        write_file(output, content)
    if as_json:
        return c.emit(result_json(record) | {"output": str(output)})
    return c.show(output)


def issue(
    run: c.Run,
    by: Annotated[str, c.words("Who has reviewed it and authorises it.", metavar="NAME")],
    amend: Annotated[str, c.words("Replace its issued certificate.", metavar="REASON")] = "",
    partial: Annotated[bool, Option("--partial", help="Issue it marked as incomplete.")] = False,
    customer: c.Customer = "",
    contact: c.Contact = "",
    unit: c.Unit = "",
    serial: c.Serial = "",
    operator: c.Operator = "",
    job: c.JobNumber = "",
    received: c.Received = "",
    condition: c.Condition = "",
    adjusted: c.Adjusted = "",
    due: c.Due = "",
    annex: c.Annex = None,
    records: c.Records = c.RECORDS,
    as_json: c.Json = False,
) -> None:
    """Give a run's draft certificate its number."""
    from calrunner.jobs.certificates import issue_certificate
    from calrunner.records.job import Job
    from calrunner.records.store import find_run
    from calrunner.reports.deviations import corrections
    from calrunner.reports.result_json import result_json

    changes = Job(
        customer, contact, unit, serial, operator, job, received, condition, adjusted, due
    )
    record, path = issue_certificate(find_run(run, records), by, changes, amend, partial, annex)
    if as_json:
        c.emit(result_json(record) | {"certificate": str(path)})
    else:
        for state, shown in record.runs:
            c.show(*(f"{state}: {text}" if state else text for text in corrections(shown)))
        amends = record.issue and record.issue.amends
        c.show(f"Issued as {path.stem}{f', which replaces {amends}' if amends else ''}:\n{path}")


def verify(run: c.Run, records: c.Records = c.RECORDS, as_json: c.Json = False) -> int:
    """Check a record's hashes, and recompute every result from its readings."""
    from calrunner.certifying import verification
    from calrunner.notation import counted, sentence
    from calrunner.records.opening import open_asked_for
    from calrunner.records.store import find_run
    from calrunner.reports.wording import outdated

    folder, record = find_run(run, records), None
    with suppress(InputError):  # a damaged record is what verify is to report
        record = open_asked_for(run, records)
    outcome = verification.verify(folder, record)
    number = record.issue.number if record and record.issue else None
    replaced_by = record.replaced_by if record else None
    if record and record.is_outdated:
        outcome.notes.insert(0, outdated(record))
    for problem in outcome.problems:
        c.say(problem)
    if as_json:
        which = {"run": folder.name, "certificate_number": number, "replaced_by": replaced_by}
        c.emit(which | outcome.as_json())
    elif not outcome.problems:
        name = f"{folder.name} (SIMULATED)" if outcome.simulated else folder.name
        results = counted(outcome.results, "result")
        c.show(f"{name}: {outcome.lines} lines are intact, and {results} recomputed as recorded.")
        c.show(
            f"Certificate {number}: SHA-256 {outcome.hash}" if number else f"SHA-256 {outcome.hash}"
        )
        c.show(*map(sentence, outcome.notes))
        if outcome.corrections:
            c.show(
                f"The record is intact, but {_differing(outcome)} would now differ, because "
                "calrunner has been corrected since:"
            )
            c.show(*(f"  {change.text}" for change in outcome.corrections))
        if outcome.corrections and not replaced_by:
            c.show(
                "'calrunner issue', with --amend if it has been issued, records the new figures."
            )
    return 3 if outcome.problems else 0


def _differing(outcome: "Verification") -> str:
    from calrunner.notation import counted

    results = sum(1 for change in outcome.corrections if change.recorded)
    return counted(results, "result") if results else "its deviations"


def due(
    within: Annotated[int, Option(metavar="DAYS", min=0, help="How far ahead to look.")] = 30,
    bench: c.Bench = None,
    sim: c.Sim = False,
    records: c.Records = c.RECORDS,
    as_json: c.Json = False,
) -> None:
    """List the standards and the customers' units that fall due."""
    from calrunner.definitions.loading import LAB_BENCH, load_equipment
    from calrunner.jobs.due import falling_due, when
    from calrunner.records.history import History
    from calrunner.reports import listings, terminal

    has_bench = bench or sim or LAB_BENCH.is_file()
    history = History(records, listings.with_progress)
    falling = falling_due(
        load_equipment(c.bench_file(bench, sim)) if has_bench else None, history, within
    )
    for problem in history.unreadable:
        c.say(problem)
    if not has_bench:
        c.say("No bench was given, so no standard is listed.")
    if as_json:
        return c.emit({"due": list(map(asdict, falling))})
    if not falling:
        return c.show(f"Nothing falls due within {within} days.")
    rows = []
    for item in falling:
        whose = item.customer or item.kind
        mark = "SIMULATED" if item.simulated else ""
        rows.append([item.date, when(item.days), item.name, item.serial, whose, mark])
    headings = "Due", "When", "Instrument", "Serial number", "Whose", ""
    return terminal.print_table(terminal.console(), terminal.table(headings, rows))


def history(
    text: Annotated[str, Argument(help="Part of a unit, serial, customer, job or number.")] = "",
    unit: Annotated[str, Option(metavar="SERIAL", help="One unit, with each point's drift.")] = "",
    since: Since = None,
    until: Until = None,
    verdict: Annotated[str, Option(metavar="pass|fail", help="Only runs with this verdict.")] = "",
    plot: Annotated[Path | None, Option(metavar="FILE", help="Plot it: PDF, SVG or PNG.")] = None,
    rebuild: Annotated[bool, Option("--rebuild", help="Index every run afresh.")] = False,
    records: c.Records = c.RECORDS,
    as_json: c.Json = False,
) -> None:
    """List past runs, or show one unit's drift."""
    from calrunner.records.history import History, Query
    from calrunner.reports import listings

    if plot and not (unit and plot.suffix.lower() in (".pdf", ".svg", ".png")):
        raise InputError("--plot needs --unit SERIAL, and a file ending in .pdf, .svg or .png")
    if verdict not in ("", "pass", "conditional pass", "conditional fail", "fail"):
        raise InputError(f"--verdict {verdict}: expected pass, fail, or conditional pass or fail")
    index, period = History(records, listings.with_progress), _period(since, until)
    if rebuild:
        index.rebuild()
    query = Query(text, unit, period.since, period.until, verdict)
    runs = index.runs(query)
    drifts = index.drift(query) if unit else []
    if plot and drifts:
        from calrunner.records.files import write_file
        from calrunner.reports.pdf import drift_plot

        kind = cast(Literal["pdf", "svg", "png"], plot.suffix.lower()[1:])
        write_file(plot, drift_plot(f"{runs[-1].unit}, serial number {unit}", drifts, kind))
    elif plot:
        c.say(f"{plot} is not written: no point of that unit has a result.")
    _warn_of_unreadable(index)
    if as_json:
        listing = {"runs": list(map(vars, runs)), "drift": list(map(asdict, drifts))}
        c.emit(listing | {"unreadable": index.unreadable})
    else:
        listings.print_history(runs, drifts)


def recall(
    standard: Annotated[str, Argument(help="Its name, model, serial or certificate number.")],
    error: Annotated[
        str,
        Option(metavar="AMOUNT", help='What it showed or was set to, less the truth: "40 ppm".'),
    ],
    function: Annotated[str | None, Option(help="Only this one, such as ac_voltage.")] = None,
    range: Annotated[
        str | None, Option(help="Only this range of the standard, such as 11 V.")
    ] = None,
    since: Since = None,
    until: Until = None,
    records: c.Records = c.RECORDS,
    as_json: c.Json = False,
) -> int:
    """List the certificates that used a faulty standard, and the verdicts that would change."""
    from calrunner.parsing.quantities import parse_quantity
    from calrunner.records import recall as search
    from calrunner.records.history import History
    from calrunner.reports import listings

    try:
        amount = parse_quantity(error)
        if not amount.unit.text:
            raise ValueError("it needs a unit, % or ppm")
    except ValueError as problem:
        raise InputError(f"--error {error}: {problem}") from None
    try:
        faulty = search.FaultyStandard(
            standard, amount, function, parse_quantity(range) if range else None
        )
    except ValueError as problem:
        raise InputError(f"--range {range}: {problem}") from None
    index = History(records, listings.with_progress)
    affected = search.recall(index, _period(since, until), faulty)
    _warn_of_unreadable(index)
    if as_json:
        c.emit({"runs": list(map(asdict, affected)), "unreadable": index.unreadable})
    else:
        listings.print_recall(standard, affected)
    return 3 if index.unreadable else 0


def _period(since: str | None, until: str | None) -> "Query":
    from calrunner.records.history import Query

    return Query(since=c.day(since), until=c.day(until))


def _warn_of_unreadable(index: "History") -> None:
    for problem in index.unreadable:
        c.say(f"Warning: this run could not be searched: {problem}")

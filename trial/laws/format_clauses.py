"""The clauses of "Every report agrees" that hold each format to the result JSON."""

import json
import math
import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from trial import formats
from trial.formats import PrintedVerdict, SheetRow
from trial.laws.no_lost_failure import verdicts_still_failed
from trial.outcome import Run
from trial.verdicts import FAILING, PASSING, VERDICTS, flickers_outside

_UNDECIDED, _UNJUDGED = "cannot be decided", "with no verdict"
_DCC_WORDS = {"conditional pass": "conditionalPass", "conditional fail": "conditionalFail"}
_PREFIXES = (1e-12, 1e-9, 1e-6, 1e-3, 1.0, 1e3, 1e6)


def result_sentence(result: dict) -> str:
    """What the cover must say of these rows."""
    points = result["points"]
    if not points:
        return "No point was finished."
    if not any(point["verdict"] for point in points):
        return "No statement of conformity is made."
    counts: Counter[str] = Counter()
    for point in points:
        if point["conclusive"] is False:
            counts[_UNDECIDED] += 1
        else:
            counts[point["verdict"] or _UNJUDGED] += 1
    has_blemish = (
        any(map(flickers_outside, points))
        or any(check["passed"] is False for check in result["checks"])
        or result["still_failed"]
        or result["still_failed_checks"]
    )
    total = "1 point" if len(points) == 1 else f"{len(points)} points"
    if counts["pass"] == len(points) and not has_blemish:
        return f"Within tolerance at {'the' if len(points) == 1 else 'all'} {total} measured."
    kinds = [kind for kind in (*VERDICTS, _UNDECIDED, _UNJUDGED) if counts[kind]]
    return f"Of {total} measured: {', '.join(f'{counts[kind]} {kind}' for kind in kinds)}."


def _results(run: Run) -> list[dict]:
    """Those that a certificate shows: as found, and then as left."""
    as_found = run.result["as_found"]
    return [as_found, run.result] if as_found else [run.result]


def _check_word(check: dict) -> str:
    return "pass" if check["passed"] else "fail"


def _cover(text: str, results: list[dict]) -> Iterator[str]:
    said, expected = formats.result_sentences(text), [*map(result_sentence, results)]
    if said != expected:
        yield f"it says {said}, and the rows {expected}"
    counts = []
    for result in results:
        passed = [check for check in result["checks"] if check["passed"]]
        counts.append((str(len(passed)), str(len(result["checks"]))))
    for count in re.findall(r"(\d+) of (\d+) checks? passed", text):
        if count not in counts:
            yield f"it says that {count[0]} of {count[1]} checks passed, and the rows {counts}"


def _covers(run: Run) -> Iterator[str]:
    texts = {}
    if "xlsx" in run.reports:
        texts["xlsx"] = formats.read_workbook(run.reports["xlsx"]).job_text
    if run.terminal:
        texts["terminal"] = run.terminal.text
    if "dcc" in run.reports:
        texts["DCC"] = formats.read_dcc(run.reports["dcc"]).text
    for format, text in texts.items():
        count = len(formats.result_sentences(text))
        if count or format != "DCC":
            results = _results(run) if count > 1 else [run.result]
            yield from (f"{format}: {problem}" for problem in _cover(text, results))
    if "pdf" in run.reports:
        cover = formats.read_pdf(run.reports["pdf"]).cover
        yield from (f"PDF: {problem}" for problem in _cover(cover, _results(run)))


def _json(run: Run) -> Iterator[str]:
    if "json" in run.reports and json.loads(run.reports["json"]) != run.result:
        yield "the JSON report is not the result JSON"


def _sheet(rows: list[SheetRow], run: Run) -> Iterator[str]:
    for result in _results(run):
        own = [row for row in rows if row.run == result["run"]]
        points = [row for row in own if row.name == "error"]
        questions = {check["text"] for check in result["checks"]}
        checks = [row for row in own if row.label in questions and row.verdict in VERDICTS]
        said = [(row.id, row.label, row.verdict) for row in points + checks]
        expected = [(row.get("id"), row["label"], row["verdict"]) for row in result["points"]]
        expected += [(row.get("id"), row["text"], _check_word(row)) for row in result["checks"]]
        if said != expected:
            yield f"its rows are {said}, not {expected}"
            continue
        for row, point in zip(points, result["points"], strict=True):
            if point["problem"]:
                continue
            for number, key in ((row.error, "error"), (row.U, "U")):
                if number is None or not math.isclose(number, point[key]):
                    yield f"{row.label} has {key} {number}, not {point[key]}"


def _csv(run: Run) -> Iterator[str]:
    if "csv" in run.reports:
        yield from _sheet(formats.read_csv(run.reports["csv"]), run)


def _xlsx(run: Run) -> Iterator[str]:
    if "xlsx" in run.reports:
        yield from _sheet(formats.read_workbook(run.reports["xlsx"]).rows, run)


def _junit(run: Run) -> Iterator[str]:
    if "junit" not in run.reports:
        return
    junit, result = formats.read_junit(run.reports["junit"]), run.result
    failed, others = run.still_failed, []
    for point in result["points"]:
        (failed if point["verdict"] in FAILING else others).append(point["label"])
    for check in result["checks"]:
        (others if check["passed"] else failed).append(check["text"])
    failures = [case.name for case in junit.cases if case.outcome == "failure"]
    passes = [case.name for case in junit.cases if not case.outcome]
    if not _are_named(failed, failures):
        yield f"its failures are {failures}, not {failed}"
    if not _are_named(others, passes):
        yield f"its passes are {passes}, not {others}"
    if (junit.tests, junit.failures) != (len(junit.cases), len(failures)):
        yield f"it counts {junit.tests} tests and {junit.failures} failures, and has others"
    if any(case.outcome == "error" for case in junit.cases) == (result["status"] == "complete"):
        yield f"its errors do not fit a run that is {result['status']}"


def _are_named(labels: list[str], names: list[str]) -> bool:
    """A name may add to its label, to tell equal ones apart."""
    for label, count in Counter(labels).items():
        if sum(label in name for name in names) < count:
            return False
    return len(labels) == len(names)


def _dcc_word(point: dict) -> str:
    if point["conclusive"] is False and point["verdict"] in PASSING:
        return "noFail"
    return _DCC_WORDS.get(point["verdict"], point["verdict"])


def _dcc(run: Run) -> Iterator[str]:
    expected = []
    for shown in filter(None, (run.as_found, run)):
        words = [_dcc_word(point) for point in shown.result["points"] if point["verdict"]]
        words += [_check_word(check) for check in shown.result["checks"]]
        words += [_DCC_WORDS.get(verdict, verdict) for verdict in verdicts_still_failed(shown)]
        expected.append(sorted(words))
    for format in ("dcc", "dcc-tables", "dcc-points"):
        if format in run.reports:
            said = [sorted(words) for words in formats.read_dcc(run.reports[format]).conformities]
            if list(filter(None, said)) != list(filter(None, expected)):
                yield f"{format} has the conformities {said}, not {expected}"


def _marked(verdict: PrintedVerdict) -> str:
    """The manual leaves open whether a row that is no plain pass has a flicker's mark too."""
    if verdict.is_undecided:
        return f"{verdict.word} *"
    if verdict.has_flicker_mark and verdict.word != "conditional pass":
        return f"{verdict.word} †"
    return verdict.word


def _printed_rows(text: str, results: list[dict]) -> Iterator[str]:
    expected = []
    for point in (point for result in results for point in result["points"]):
        if point["verdict"]:
            is_undecided = point["conclusive"] is False
            expected.append(PrintedVerdict(point["verdict"], is_undecided, flickers_outside(point)))
    said = Counter(map(_marked, formats.printed_verdicts(text)))
    wanted = Counter(map(_marked, expected))
    if said != wanted:
        yield f"its verdicts are {dict(said)}, not {dict(wanted)}"


def _pdf_rows(run: Run) -> Iterator[str]:
    if "pdf" not in run.reports:
        return
    tables = formats.read_pdf(run.reports["pdf"]).tables
    yield from _printed_rows(tables, _results(run))
    # A table has the lower and the upper limit side by side.
    number = r"(-?\d+(?:\.\d+)?)"
    neighbours = list(pairwise(re.findall(number, tables)))
    # Where the two runs differ, each cell is "as found / as left".
    neighbours += re.findall(rf"(?=/ {number} \S+ / {number})", tables)
    for point in run.result["points"]:
        limits = point.get("limits")
        if limits and not any(_show_limits(low, high, limits) for low, high in neighbours):
            yield f"no row has the limits of {point['label']}, {limits}"


def _show_limits(low: str, high: str, limits: dict) -> bool:
    return any(
        _shows(low, limits["lower"] / prefix) and _shows(high, limits["upper"] / prefix)
        for prefix in _PREFIXES
    )


def _shows(figure: str, value: float) -> bool:
    """Rounded either way, but by less than its last digit."""
    last_digit = 10.0 ** -len(figure.partition(".")[2])
    return abs(float(figure) - value) < 0.999999 * last_digit


def _pdf_checks(run: Run) -> Iterator[str]:
    if "pdf" not in run.reports:
        return
    table = formats.read_pdf(run.reports["pdf"]).checks
    checks = [check for result in _results(run) for check in result["checks"]]
    said, expected = re.findall(r"\b(?:pass|fail)\b", table.lower()), [*map(_check_word, checks)]
    if sorted(said) != sorted(expected):
        yield f"its checks are {said}, not {expected}"
    for result in _results(run):
        for text, count in Counter(check["text"] for check in result["checks"]).items():
            if table.count(text) < count:
                yield f"it has {table.count(text)} rows for {count} checks '{text}'"


def _terminal(run: Run) -> Iterator[str]:
    if not run.terminal:
        return
    yield from _printed_rows(run.terminal.text, [run.result])
    said = re.findall(r"^ *(pass|fail) +(.*\?)", run.terminal.text, re.MULTILINE)
    expected = [(_check_word(check), check["text"]) for check in run.result["checks"]]
    if said != expected:
        yield f"its checks are {said}, not {expected}"


CLAUSES = {
    "cover": _covers,
    "JSON": _json,
    "CSV": _csv,
    "xlsx": _xlsx,
    "JUnit": _junit,
    "DCC": _dcc,
    "PDF rows": _pdf_rows,
    "PDF checks": _pdf_checks,
    "terminal": _terminal,
}

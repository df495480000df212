"""Read each format of a report back, as a customer's program or eye would."""

import csv
import io
import re
from dataclasses import dataclass
from functools import lru_cache
from xml.etree import ElementTree

from openpyxl import load_workbook
from pypdf import PdfReader

_SENTENCE = re.compile(
    r"Within tolerance at [^.]*\.|Of \d+ points? measured[^.]*\."
    r"|No statement of conformity is made\.|No point was (?:finished|measured)\."
)
# In a table a verdict follows a figure or its unit, which tells it from the same word in prose.
_VERDICT = re.compile(
    r"(?:\d|\d [a-zµMG]?(?:[VAΩFS%]|Hz)|OL|none) +"
    r"(?i:((?:conditional )?(?:pass|fail)))\b((?: ?[*†])*)"
)
_HEADINGS = ("Checks", "Not covered", "Further results", "Deviations from the method")
_DCC = "{https://ptb.de/dcc}"


@dataclass(frozen=True)
class SheetRow:
    """Of a CSV or xlsx file. `name` is that of its quantity, and empty for a check."""

    run: str
    id: str | None
    label: str
    name: str
    verdict: str | None
    error: float | None
    U: float | None


@dataclass(frozen=True)
class Workbook:
    rows: list[SheetRow]
    job_text: str


@dataclass(frozen=True)
class JunitCase:
    """`outcome` is failure, error or skipped, or empty for a pass."""

    name: str
    outcome: str


@dataclass(frozen=True)
class Junit:
    """`tests` and `failures` are the counts that it states."""

    cases: list[JunitCase]
    tests: int
    failures: int


@dataclass(frozen=True)
class Dcc:
    """`conformities` has the words of each run's results."""

    conformities: list[list[str]]
    text: str


@dataclass(frozen=True)
class Certificate:
    """The text of a PDF's first page, its tables of points, and its table of checks."""

    cover: str
    tables: str
    checks: str


@dataclass(frozen=True)
class PrintedVerdict:
    word: str
    is_undecided: bool
    has_flicker_mark: bool


def result_sentences(text: str) -> list[str]:
    # A run of checks alone has the first of these, and both say that there is no row.
    text = text.replace("No point was measured.", "No point was finished.")
    return _SENTENCE.findall(text)


def printed_verdicts(text: str) -> list[PrintedVerdict]:
    rows = _SENTENCE.sub("", text)
    return [
        PrintedVerdict(word.lower(), "*" in marks, "†" in marks)
        for word, marks in _VERDICT.findall(rows)
    ]


def read_csv(content: bytes) -> list[SheetRow]:
    return [_sheet_row(cells) for cells in csv.DictReader(io.StringIO(content.decode("utf-8-sig")))]


@lru_cache(maxsize=1)
def read_workbook(content: bytes) -> Workbook:
    book = load_workbook(io.BytesIO(content), read_only=True)
    lines = list(book["Results"].values)
    rows = [_sheet_row(dict(zip(lines[0], line, strict=False))) for line in lines[1:]]
    job_text = " ".join(str(cell) for line in book["Job"].values for cell in line)
    return Workbook(rows, job_text)


def read_junit(content: bytes) -> Junit:
    root, cases = ElementTree.fromstring(content), []
    for case in root.iter("testcase"):
        outcomes = [child.tag for child in case if child.tag in ("failure", "error", "skipped")]
        cases.append(JunitCase(case.attrib["name"], outcomes[0] if outcomes else ""))
    return Junit(cases, int(root.attrib["tests"]), int(root.attrib["failures"]))


def read_dcc(content: bytes) -> Dcc:
    root, conformities = ElementTree.fromstring(content), []
    for results in root.iter(f"{_DCC}results"):
        words = []
        for element in results.iter():
            if element.tag in (f"{_DCC}conformity", f"{_DCC}conformityXMLList"):
                words += (element.text or "").split()
        conformities.append(words)
    return Dcc(conformities, _on_one_line(" ".join(root.itertext())))


@lru_cache(maxsize=1)  # several clauses read it, and it is slow
def read_pdf(content: bytes) -> Certificate:
    pages = []
    for page in PdfReader(io.BytesIO(content)).pages:
        pages.append(page.extract_text())
        if f"\n{_HEADINGS[-1]}\n" in pages[-1]:
            break  # the annex is long, and slow to read
    cover, _, rest = "\n".join(pages).partition("\nMethod\n")
    results = rest.partition("\nResults\n")[2]
    checks = f"\n{results}".partition("\nChecks\n")[2]
    return Certificate(_on_one_line(cover), _to_next_heading(results), _to_next_heading(checks))


def _to_next_heading(text: str) -> str:
    for heading in _HEADINGS:
        text = f"\n{text}".partition(f"\n{heading}\n")[0]
    return _on_one_line(text)


def _on_one_line(text: str) -> str:
    unhyphenated = re.sub("\xad\\s*", "", text)
    return " ".join(unhyphenated.split()).replace("−", "-")


def _sheet_row(cells: dict) -> SheetRow:
    def number(column: str) -> float | None:
        return None if cells.get(column) in (None, "") else float(cells[column])

    def text(column: str) -> str:
        return (cells.get(column) or "").removeprefix("'")  # which keeps it from being a formula

    return SheetRow(
        run=text("run"),
        id=text("id") or None,
        label=text("label"),
        name=text("name"),
        verdict=text("verdict") or None,
        error=number("error"),
        U=number("U"),
    )

"""What each format says, and that they agree."""

import csv
import io
import json
import re
from xml.etree import ElementTree

import openpyxl
import pytest
from pytest import approx
from support import cli, dcc_schema, in_turn, pdf_pages

import calrunner
from calrunner.records.job import Job
from calrunner.reports import fonts
from calrunner.reports.formats import render

AC = "ac-voltage", "2 V 1 kHz"
HOSTILE = '=1+1 <b>& #import "x"'
SI = {"si": "https://ptb.de/si", "dcc": "https://ptb.de/dcc"}


def text_of(record):
    return " ".join(pdf_pages(render(record, "pdf")))


def csv_rows(record):
    return list(csv.DictReader(io.StringIO(render(record, "csv").decode("utf-8-sig"))))


def book_of(record):
    return openpyxl.load_workbook(io.BytesIO(render(record, "xlsx")))


def rows_of(sheet):
    header, *rows = sheet.iter_rows(values_only=True)
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_the_certificate_has_what_iso_17025_asks_for(lab):
    record = lab.run(*AC)
    pages = pdf_pages(render(record, "pdf"))
    for number, page in enumerate(pages, 1):
        assert f"page {number} of {len(pages)}" in page.lower()
    text = " ".join(pages).lower()
    for wanted in (
        *("calibration certificate", "example calibration laboratory", "1 example street"),
        *("example ltd", "3458a", "ex-3458", "2026-03-02", "example operator", "ac-voltage"),
        *("5730001", "example-11", "are traceable", "23.0 °c", "coverage factor", "decision rule"),
        *("less the reference value", "only to the item", "end of", "unchecked"),
    ):
        assert wanted in text


def test_the_figures_agree_in_every_format(lab):
    record = lab.run(*AC)
    (point,) = json.loads(render(record, "json"))["points"]
    assert (point["error"], point["U"]) == (approx(-169.7e-6), approx(126.52e-6, rel=1e-4))
    book = book_of(record)
    for row in (csv_rows(record)[0], rows_of(book["Results"])[0]):
        for key in ("error", "u", "U", "k", "tolerance"):
            assert float(row[key]) == approx(point[key], rel=1e-14)
    assert len([row for row in rows_of(book["Readings"]) if row["counts"]]) == 10
    assert [row["name"] for row in rows_of(book["Budgets"])] == [
        line["name"] for line in point["budget"]
    ]
    dcc = ElementTree.fromstring(render(record, "dcc"))
    error = dcc.find(".//dcc:quantity[@refType='basic_measurementError']", SI)
    found = [error.findtext(f".//si:{tag}", namespaces=SI) for tag in ("value", "valueExpandedMU")]
    assert list(map(float, found)) == [-170e-6, 130e-6]
    assert error.findtext(".//si:unit", namespaces=SI) == "\\volt"
    assert "−170 µV ± 130 µV" in text_of(record).replace("μ", "µ")
    assert "-170 µV ± 130 µV" in render(record, "junit").decode()


def test_an_issued_pair_of_runs_is_a_valid_dcc(lab):
    if not dcc_schema():
        pytest.skip("PTB's DCC schema is not part of the project, and no copy was found")
    left = lab.run(*AC, as_left=lab.run(*AC).run, job=Job(HOSTILE, "Łódź", operator="Example"))
    cli("issue", left.folder, "--by", "Example signatory")
    cli("issue", left.folder, "--by", "Example signatory", "--amend", HOSTILE)
    cli("report", left.folder, "-o", "dcc.xml")
    assert list(dcc_schema().iter_errors("dcc.xml")) == []


def test_a_users_text_stays_text(lab):
    record = lab.run(*AC, job=Job(HOSTILE, "ул. Примерная, Łódź, Źdźbło", operator="a\x07b"))
    assert HOSTILE in text_of(record)
    assert "ул. Примерная, Łódź, Źdźbło" in text_of(record)
    assert HOSTILE in ElementTree.fromstring(render(record, "dcc")).itertext()
    assert csv_rows(record)[0]["customer"] == f"'{HOSTILE}"
    (cell,) = [c for row in book_of(record)["Job"] for c in row if c.value == HOSTILE]
    assert cell.data_type == "s"


def test_junit_tells_a_failed_point_from_an_unfinished_run(lab):
    bench = lab.bench({"truth": {"3458A": {"flaws": {"dc_voltage": {"gain": "50 ppm"}}}}})
    record = lab.run("dc-voltage", "10 V", "100 V", bench=bench, script=in_turn("hazard", "stop"))
    cases = ElementTree.fromstring(render(record, "junit")).iter("testcase")
    assert {case.get("name"): case[0].tag for case in cases} == {
        "10 V": "failure",
        "100 V": "skipped",
        "run": "error",
    }


def test_a_lab_has_its_own_logo_and_template_and_the_record_keeps_them(lab):
    logo = '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="4"/></svg>'
    template = '#let d = json("data.json")\n#image(d.logo) Ours, for #d.job.customer.text'
    files = lab.write("logo.svg", logo), lab.write("ours.typ", template)
    record = lab.run(*AC, bench=lab.bench(lab={"logo": "logo.svg", "template": "ours.typ"}))
    for file in files:
        file.unlink()
    assert text_of(record) == "Ours, for Example Ltd"


def test_a_broken_template_is_named_with_its_line(lab):
    template = lab.write("bad.typ", "Fine\n#missing")
    result = cli("report", lab.run(*AC).folder, "--template", template)
    assert result.exit_code == 2
    assert "bad.typ:2: unknown variable" in result.stderr


def test_the_annex_is_an_option(lab):
    folder = lab.run(*AC).folder
    for flag, has_readings in (("--annex", True), ("--no-annex", False)):
        cli("report", folder, flag, "-o", "out.pdf")
        text = " ".join(pdf_pages((lab.folder / "out.pdf").read_bytes()))
        assert ("1.999837" in text) == has_readings


def test_a_report_never_overwrites_a_journal(lab):
    folder = lab.run(*AC).folder
    assert cli("report", folder, "--format", "csv", "-o", folder / "journal.jsonl").exit_code == 2
    assert cli("verify", folder).exit_code == 0


def test_three_sigma_is_not_called_certain(lab):
    lab.procedure("ac-voltage", coverage={"k": 3})
    assert "probability of about 99.7 %" in text_of(lab.run(*AC))


def test_a_guarded_verdict_comes_with_its_rule_and_limit(lab):
    lab.procedure("ac-voltage", decision={"rule": "guarded"}, tolerance={"limit": "200 µV"})
    record = lab.run(*AC)
    assert csv_rows(record)[0]["rule"] == "guarded"
    assert "acceptance limit ±73.5 µV" in render(record, "junit").decode()  # 200 - 126.5
    assert "73.5 µV" in cli("run", AC[0], "--points", AC[1], "--bench", "published", "-y").stdout


def test_no_traceability_is_claimed_through_a_meter_with_no_certificate(lab):
    assert "no traceability is claimed" in text_of(lab.run("ammeter-loading", bench="default"))


def test_escape_codes_and_direction_overrides_act_nowhere(lab):
    details = "--customer", "A\x1b[2J\x9b\u202eB", "--reason", "\x1b]0;x\x07"
    ran = cli("run", "dc-voltage", "--sim", "--yes", "--points", "1 V", *details)
    folder = next(lab.records.glob("2*"))
    listed = cli("history").output
    cover = pdf_pages((folder / "certificate.pdf").read_bytes())[0]
    for shown in (ran.output, listed, cover, cli("report", details[1]).output):
        assert not set(shown) & set("\x1b\x9b\u202e")
    assert "A\ufffd[2J\ufffd\ufffdB" in listed
    assert calrunner.open_record(folder).as_json()["job"]["customer"] == details[1]


def test_a_long_word_stays_on_the_page(lab):
    record = lab.run("dc-voltage", "1 V", job=Job("W" * 200))
    cover = pdf_pages(calrunner.open_record(record.folder).report("pdf"))[0]
    lines = re.findall("W{5,}", cover)
    assert sum(map(len, lines)) > 195
    assert max(map(len, lines)) < 40  # W is 3.9 mm wide here, and the column 124 mm


def test_a_script_with_no_font_is_named_and_not_printed_as_boxes(lab):
    record = lab.run("dc-voltage", "1 V", job=Job("Łódź \U00016b8f"))  # Pahawh Hmong
    if not fonts.unprintable(record.job.customer):
        pytest.skip("this computer has a font for it")
    assert "no font on this computer has \U00016b8f," in cli("report", record.folder).stderr
    assert "Łódź [U+16B8F]" in pdf_pages((record.folder / "certificate.pdf").read_bytes())[0]

"""The bench console, in a real browser."""

import os
import re
import shutil
from contextlib import ExitStack

import pytest
from playwright.sync_api import Error, expect, sync_playwright
from support import cli_json, kept, pdf_pages

from calrunner.console.server import console_server
from calrunner.definitions.loading import find_bench
from calrunner.jobs.bench_work import Options
from calrunner.jobs.connection import SimulatorOptions
from calrunner.records import entries
from calrunner.records.record import read_record

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
HOSTILE = '<img src=x onerror="document.title=1"> & =1+1'
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        except Error:
            if os.environ.get("CALRUNNER_REQUIRE_BROWSER"):
                raise
            pytest.skip("no Chromium: install it, or run 'playwright install chromium'")
        yield browser
        browser.close()


@pytest.fixture
def server():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def serve(lab, server):
    def address(bench):
        options = Options(lab.records, simulator=SimulatorOptions())
        return server.enter_context(console_server(find_bench(bench), options))

    return address


@pytest.fixture
def page(browser, serve):
    url = serve("published")
    errors = []
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(url)
        yield page
    assert errors == []


def start(page, procedure, *points):
    page.select_option("[name=procedure]", procedure)
    expect(page.get_by_label(points[0], exact=True)).to_be_visible()
    page.get_by_label("Point", exact=True).uncheck()
    for point in points:
        page.get_by_label(point, exact=True).check()
    page.get_by_role("button", name="Start").click()


def answer_until(page, selector):
    """Press Enter at each prompt, as a technician would, until this is on the page."""
    while True:
        page.wait_for_selector(f".prompt, {selector}")
        if page.locator(selector).count():
            return
        answer(page)


def answer(page, text="", key="Enter"):
    prompt = page.wait_for_selector(".prompt")
    if text:
        expect(page.get_by_label("Answer")).to_be_focused()
    page.keyboard.type(text)
    page.keyboard.press(key)
    prompt.wait_for_element_state("hidden")


def prompt(kind):
    return f'.prompt[data-kind="{kind}"]'


ENDED = "a[href*='files/pdf']"
FIRST_OF_THE_SET = f"{prompt('reading')}:has(h2:text('reading 1 of 10'))"


def record(lab):
    return read_record(next(lab.records.glob("2026*")))


def test_an_ac_voltage_run_from_start_to_issued_pdf(lab, page):
    for name, text in (("customer", HOSTILE), ("contact", "Łódź"), ("operator", "Example")):
        page.fill(f"[name={name}]", text)
    start(page, "ac-voltage", "2 V 1 kHz")
    answer_until(page, ".diagram .connect")
    expect(page.locator(".diagram")).to_contain_text("Input HI")
    expect(page.locator("#output-state")).to_have_text("STANDBY")
    assert "Waiting for you" in page.title()
    answer_until(page, ENDED)

    page.get_by_role("button", name="Budget of 2 V 1 kHz").click()
    expect(page.locator("dialog")).to_contain_text("−170 µV ± 130 µV")
    expect(page.locator("body")).not_to_contain_text(re.compile("dut|U_ref"))
    page.keyboard.press("Escape")  # nothing is live, so it only closes the pop-up
    expect(page.locator("dialog")).to_be_hidden()
    page.fill("[name=by]", "Example signatory")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Certificate SIM-")).to_be_visible()
    pdf = page.request.get(page.locator(ENDED).evaluate("link => link.href")).body()
    assert HOSTILE in pdf_pages(pdf)[0]
    with page.expect_download() as download:
        page.get_by_role("link", name="Excel").click()
    assert download.value.suggested_filename.endswith("-0001.xlsx")

    page.get_by_role("link", name="This unit's drift").click()
    expect(page.locator("main tbody")).to_contain_text(HOSTILE)
    page.wait_for_function("() => document.querySelector('img.drift').naturalWidth > 0")


def test_an_analog_meter_is_typed_in_across_a_reload(lab, page):
    start(page, "ammeter-analog", "25 mA")
    answer_until(page, FIRST_OF_THE_SET)
    for text in ("25,2", "25,3", "back", "25.2", "25200 µA"):
        answer(page, text)
    page.reload()
    expect(page.locator("#output-state")).to_have_text("LIVE 25 mA")
    expect(page.locator(".chart circle")).to_have_count(3)
    for _ in range(7):
        answer(page, "25,2")
    answer_until(page, ENDED)
    expect(page.locator(".sheet")).to_contain_text("✓ pass")
    assert record(lab).points[0].readings["I_dut"] == [0.0252] * 10


def test_escape_stops_in_the_middle_of_a_point_and_enter_resumes(lab, page):
    start(page, "ammeter-analog", "25 mA")
    answer_until(page, FIRST_OF_THE_SET)
    for text in ("25,1", "25,1"):
        answer(page, text)
    page.wait_for_selector(".prompt")
    page.keyboard.press("Escape")
    expect(page.get_by_role("button", name="Resume")).to_be_focused()
    lab.assert_safe()
    page.keyboard.press("Enter")
    page.wait_for_selector(".prompt")
    answer_until(page, ENDED)
    assert record(lab).points[0].readings["I_dut"] == [0.025] * 10
    assert len(kept(record(lab))) == 12


def test_enter_does_not_switch_on_a_hazardous_voltage(lab, page):
    start(page, "dc-voltage", "100 V")
    answer_until(page, prompt("hazard"))
    page.keyboard.press("Enter")
    answer(page, key="Escape")
    page.wait_for_selector(ENDED)
    assert "100 V" not in [entry.level for entry in record(lab).of_kind(entries.OutputEntry)]


def test_a_page_that_has_lost_the_server_no_longer_claims_standby(page, server):
    start(page, "dc-voltage", "1 V")
    answer_until(page, prompt("connect"))
    expect(page.locator("#output-state")).to_have_text("STANDBY")
    server.close()
    expect(page.locator("#output-state")).to_have_text("CONNECTION LOST")


def tab_to(page, selector):
    for _ in range(60):
        if page.locator(f"{selector}:focus").count():
            return
        page.keyboard.press("Tab")
    pytest.fail(f"the keyboard does not reach {selector}")


def fill_in(page, **texts):
    for name, text in texts.items():
        tab_to(page, f"[name={name}]")
        page.keyboard.type(text)


def test_a_whole_87v_by_keyboard_and_the_same_unit_a_year_later(lab, page, serve):
    page.goto(serve("workshop"))
    expect(page.locator("[name=serial]")).to_be_focused()
    page.keyboard.type("EX-87\n")
    expect(page.locator("[name=model]")).to_be_focused()
    page.keyboard.type("Fluke 87")
    expect(page.locator(".plan h2")).to_contain_text("45 points")
    offered = page.locator("[name=procedure] option").evaluate_all("all => all.map(o => o.value)")
    assert offered[0] == "fluke-87v" and not {"fluke-179", "calibrator"} & set(offered)
    fill_in(page, customer="Example Ltd", contact="1 Example Street", operator="Example operator")
    tab_to(page, "form summary")
    page.keyboard.press("Enter")
    fill_in(page, due="2027-03-20")
    tab_to(page, ".plan .primary")
    page.keyboard.press("Enter")

    has_failed = False
    while (shown := page.wait_for_selector(f".prompt, {ENDED}")).get_attribute("data-kind"):
        kind = shown.get_attribute("data-kind")
        if "at 3.3 V (limits" in shown.inner_text() and not has_failed:
            expect(page.locator("tr[aria-current]")).to_contain_text("3.297 to 3.303 V")
            answer(page, "3.309")
            page.wait_for_selector(prompt("failure"))
            expect(page.locator("tr[aria-current]")).to_contain_text("300 %✗ fail")
            page.keyboard.press("Enter")  # out of habit
            answer(page, key="r")
            has_failed = True
        else:
            answer(page, key="y" if kind in ("hazard", "check") else "Enter")
    expect(page.locator("[name=by]")).to_be_focused()
    page.keyboard.type("Example signatory\n")
    expect(page.locator(ENDED)).to_be_focused()
    pages = pdf_pages(page.request.get(page.locator(ENDED).evaluate("link => link.href")).body())
    assert "No. SIM-" in pages[0] and "Next calibration due 2027-03-20" in pages[0]
    assert "DC voltage, 3.3 V was repeated; an earlier attempt gave 'fail'" in " ".join(pages)
    assert (len(pages) <= 5, record(lab).verdict) == (True, "pass")
    lab.assert_safe()

    certificate = {"certificate": {"date": "2026-11-02", "due": "2027-11-02"}}
    later = {
        "like": "workshop",
        "units": {"5522A": certificate},
        "simulation": {"start": "2027-03-01T09:00:00Z"},
    }
    later = lab.write("later.yaml", later)
    page.goto(serve(later))
    expect(page.locator("[name=operator]")).to_have_value("Example operator")
    page.keyboard.type("EX-87\n")
    expect(page.get_by_role("button", name="Start")).to_be_focused()
    expect(page.locator(".seen")).to_contain_text("Last here on 2026-03-02 ✓ pass")
    expect(page.locator(".sheet thead")).to_contain_text("Last error")
    for name, value in (("model", "87V"), ("procedure", "fluke-87v"), ("customer", "Example Ltd")):
        expect(page.locator(f"[name={name}]")).to_have_value(value)
    page.get_by_role("link", name="Due").press("Enter")
    expect(page.locator("tr", has_text="EX-87")).to_contain_text("in 19 days")
    due = cli_json("due", "--bench", later)["due"]
    assert [(each["serial"], each["date"]) for each in due] == [
        ("EX-3459", "2026-11-03"),
        ("EX-87", "2027-03-20"),
    ]


def test_a_finished_point_is_measured_again_from_its_row(lab, page):
    start(page, "ammeter-digital", "1.9 mA")
    answer_until(page, "tr[data-state=pass] button:text('Again')")
    page.get_by_role("button", name="Measure 1.9 mA again").click()
    page.wait_for_selector("tr[aria-current]")
    answer_until(page, ENDED)
    assert len(record(lab).of_kind(entries.ResultEntry)) == 2


def plan_an_87v(page, serve):
    page.goto(serve("workshop"))
    page.select_option("[name=model]", "87V")
    expect(page.locator(".plan h2")).to_contain_text("45 points")


def test_only_what_is_ticked_is_run(lab, page, serve):
    plan_an_87v(page, serve)
    page.get_by_label("Point", exact=True).uncheck()
    page.get_by_label("AC voltage", exact=True).check()
    page.get_by_label("Does it beep for each?").check()
    expect(page.get_by_label("AC voltage with the low-pass filter")).not_to_be_checked()
    expect(page.get_by_label("(400 V 800 Hz is applied)")).not_to_be_checked()
    expect(page.locator(".plan caption")).to_have_text("10 of 45 points ticked")
    page.get_by_role("button", name="Start").click()
    page.wait_for_selector(".prompt")
    plan = record(lab).plan
    assert [point.section for point in plan.points] == ["AC voltage"] * 10
    assert [(check.text[:14], check.stages) for check in plan.checks] == [("Switch to V AC", ())]
    assert "AC voltage with the low-pass filter, 400 V 400 Hz on 1000 V" in plan.not_asked_for


def test_ticks_are_not_applied_to_a_plan_that_has_changed(lab, page, serve):
    plan_an_87v(page, serve)
    page.get_by_label("AC voltage", exact=True).uncheck()
    lab.write("procedures/fluke-87v.yaml", {"like": "fluke-87v", "sections": [{"points": "900 V"}]})
    page.get_by_role("button", name="Start").click()
    expect(page.locator("#message")).to_contain_text("the files have changed")
    assert not list(lab.records.glob("2026*"))


def test_a_lead_check_is_typed_in_a_row_of_its_own(lab, page, serve):
    plan_an_87v(page, serve)
    page.get_by_label("Point", exact=True).uncheck()
    page.get_by_label("AC voltage with the low-pass filter").check()
    page.get_by_role("button", name="Start").click()
    answer_until(page, "tr.aside")
    row = page.locator("tr", has=page.get_by_label("Answer"))
    # 20 %, and the 87V's own 0.7 % and 2 counts.
    expect(row).to_contain_text(re.compile(r"1\sV 60\sHz.*0.791 to 1.209\sV.*Lead check"))
    expect(row).not_to_contain_text("372")
    answer(page)
    answer_until(page, prompt("hazard"))
    expect(page.locator("tr.aside")).to_have_count(0)

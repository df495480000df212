"""A reading that is far off, or taken back, is looked into and never vanishes."""

import pytest
from meters import run_sections
from support import pdf_pages

from calrunner import open_record
from calrunner.records import entries
from calrunner.reports.deviations import deviations


def typing(*answers):
    left = list(answers)

    def script(prompt):
        is_asked = "(limits" in prompt.text or "zero" in prompt.text or prompt.kind == "decision"
        return left.pop(0) if left and is_asked and prompt.kind != "question" else None

    return script


def test_a_far_reading_that_is_repeated_away_is_named_on_the_certificate(lab):
    record = run_sections(lab, "87V", {"points": "5 V"}, script=typing("3.5", "3.5", "repeat"))
    text = " ".join(pdf_pages(open_record(record.folder).report("pdf")))
    assert record.verdict == "pass"
    assert "DC voltage, 5 V read 3.5 V in an attempt" in text


@pytest.mark.parametrize(
    ("typed", "choice", "said"),
    [
        ("5 to 6.5", "repeat", "DC voltage, 5 V read 5 V to 6.5 V in an attempt"),
        ("2", "skip", "DC voltage, 5 V read 2 V in an attempt that does not count"),
        ("2", "stop", "DC voltage, 5 V read 2 V in an attempt that does not count"),
    ],
)
def test_a_far_reading_is_named_whole_and_whatever_comes_next(lab, typed, choice, said):
    record = run_sections(lab, "87V", {"points": "5 V"}, script=typing(typed, typed, choice))
    assert said in " ".join(deviations(record))


def test_a_far_reading_that_is_failed_stands_with_its_error(lab):
    record = run_sections(lab, "87V", {"points": "5 V"}, script=typing("3.5", "3.5", "fail"))
    (point,) = record.points
    assert (point.verdict, point.problem, point.error) == ("fail", None, pytest.approx(-1.5, 1e-3))
    assert (lab.person.asked("failure"), open_record(record.folder).verify()) == ([], [])


def test_a_first_reading_within_its_own_limits_is_not_far_off(lab):
    section = {"points": {"at": "5 V", "limits": "3.8 V to 6 V"}}
    record = run_sections(lab, "87V", section, script=typing("3.9", "3.9"))
    assert (record.verdict, record.of_kind(entries.FaultEntry)) == ("pass", [])


def test_a_first_reading_is_held_against_the_leads_less_its_null(lab):
    section = {"points": "1 nF", "settings": {"dut": {"zero": True}}}
    record = run_sections(lab, "87V", section, script=typing("0.3", "0.3", "1.3", "1.3"))
    assert (record.points[0].error, record.of_kind(entries.FaultEntry)) == (pytest.approx(0), [])


def test_far_readings_before_the_one_that_is_failed_are_named(lab):
    script = typing("2", "2", "repeat", "2.5", "2.5", "repeat", "3", "3", "fail")
    record = run_sections(lab, "87V", {"points": "5 V"}, script=script)
    named = [text.partition(" in an attempt")[0] for text in deviations(record)]
    assert (record.points[0].error, named) == (
        pytest.approx(-2, 1e-3),
        ["DC voltage, 5 V read 2 V", "DC voltage, 5 V read 2.5 V"],
    )


def test_a_failure_that_is_taken_back_and_not_measured_again_is_not_called_repeated(lab):
    script = typing("5.1", "again 1", "stop")
    record = run_sections(lab, "87V", {"points": ["5 V", "4 V"]}, script=script)
    said = "DC voltage, 5 V was taken back; an earlier attempt gave 'fail'."
    assert said in deviations(record)

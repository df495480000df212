"""An id is equal in two runs just when they are the same step."""

import pytest
from support import cli_json

BEEPER = {"function": "continuity", "apply": "10 Ω", "check": "Does it beep?"}


def ids(*arguments, of="points"):
    return [step["id"] for step in cli_json("plan", *arguments)[of]]


def test_the_form_of_an_id_is_fixed(job):
    """Records keep them, and history matches them across releases."""
    where = job("179", {"points": ["5 V", "5 V"]}, BEEPER)
    point = "measure/dc_voltage/meter/2-wire/5 V/on 6 V"
    assert ids(*where) == [point, f"{point}#2"]
    # The last part begins the SHA-256 of the question.
    assert ids(*where, of="checks") == ["check/continuity/2-wire/10 Ω/de901ac17f36"]


@pytest.mark.parametrize(
    ("model", "first", "second"),
    [
        ("34401A", {"points": "100 Ω"}, {"points": "100 Ω", "wiring": "4-wire"}),
        ("34401A", {"points": "1 V"}, {"points": "1 V on 10 V"}),
        ("34401A", {"points": "1 V"}, {"points": "-1 V"}),
        ("34401A", {"points": "1 V 1 kHz"}, {"points": "1 V 2 kHz"}),
        ("34401A", {"points": "0 V"}, {"points": "0 V", "method": "zero"}),
        ("34401A", {"points": "1 V 1 kHz"}, {"points": "1 V 1 kHz", "function": "frequency"}),
    ],
)
def test_steps_that_differ_keep_their_ids_in_any_order(job, model, first, second):
    one, other = ids(*job(model, first, second))
    assert one != other
    assert ids(*job(model, second, first)) == [other, one]
    assert ids(*job(model, second)) == [other]


def test_a_title_a_spelling_and_limits_are_no_part_of_an_id(job):
    (usual,) = ids(*job("179", {"points": "5 V"}))
    point = {"at": "5000 mV on 6 V", "limits": "4 V to 6 V"}
    assert ids(*job("179", {"name": "Volts", "points": point})) == [usual]


def test_a_part_of_a_run_has_the_ids_of_the_whole(job):
    sections = {"name": "Cold", "points": "5 V"}, {"name": "Warm", "points": "5 V on 6 V"}
    where = job("179", *sections, BEEPER | {"name": "A"}, BEEPER | {"name": "B"})
    cold, warm = ids(*where)
    assert ids(*where, "--only", "Warm") == ids(*where, "--points", "5 V Warm") == [warm]
    assert ids(*where, "--points", "5 V") == [cold]
    checks = ids(*where, of="checks")
    assert len(set(checks)) == 2
    assert ids(*where, "--only", "Cold", "--only", "B", of="checks") == checks[1:]


def test_a_point_that_is_asked_for_twice_takes_the_id_of_no_listed_step(job):
    where = job("179", {"points": "5 V"}, {"name": "Warm", "points": "5 V"})
    first, again = ids(*where, "--points", "5 V", "--points", "5 V")
    assert first == ids(*where)[0]
    assert again not in ids(*where)


def test_a_method_with_points_has_ids_too():
    listed = ids("resistance", "--sim")
    assert len(set(listed)) == len(listed) > 5
    assert ids("resistance", "--sim", "--points", "1kΩ 4-wire")[0] in listed

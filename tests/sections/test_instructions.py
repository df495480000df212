"""An instruction is given before any step that follows it, however that is reached."""

from meters import run_sections, story

FIT, REMOVE = "Fit the adapter.", "Remove the adapter."
SECTIONS = [
    {"points": "4 V"},
    {"say": FIT},
    {"name": "Fitted", "points": "4.5 V"},
    {"say": REMOVE, "function": "resistance"},
    {"name": "Bare", "points": "5 V"},
]


def told(record):
    lines = (line for line in story(record) if "adapter" in line or line.startswith("on: "))
    return ["undo" if line.startswith("Undo") else line.removeprefix("on: ") for line in lines]


def at(point, answer):
    left = [answer]
    return lambda prompt: left.pop() if left and f"at {point} (" in prompt.text else None


def test_in_a_whole_run_each_is_given_once(lab):
    assert told(run_sections(lab, "87V", *SECTIONS)) == ["4 V", FIT, "4.5 V", REMOVE, "5 V"]


def test_a_point_that_is_asked_for_gets_all_before_it(lab):
    assert told(run_sections(lab, "87V", *SECTIONS, points=["4.5 V"])) == [FIT, "4.5 V"]
    assert told(run_sections(lab, "87V", *SECTIONS, only=["Bare"])) == [FIT, REMOVE, "5 V"]


def test_those_after_the_last_chosen_section_leave_the_unit_as_a_whole_run_would(lab):
    assert told(run_sections(lab, "87V", *SECTIONS, only=["Fitted"])) == [FIT, "4.5 V", REMOVE]


def test_points_in_another_order(lab):
    record = run_sections(lab, "87V", *SECTIONS, points=["5 V", "4.5 V"])
    assert told(record) == [FIT, REMOVE, "5 V", "undo", FIT, "4.5 V"]


def test_a_point_that_is_measured_again(lab):
    record = run_sections(lab, "87V", *SECTIONS, script=at("5 V", "again 2"))
    assert told(record)[4:] == ["5 V", "undo", FIT, "4.5 V", REMOVE, "5 V"]


def test_going_back_to_before_the_first_instruction_has_it_undone(lab):
    record = run_sections(lab, "87V", *SECTIONS, script=at("4.5 V", "again 1"))
    assert told(record)[2:6] == ["4.5 V", "undo", "4 V", FIT]
    assert any(line.startswith("Undo") and FIT in line for line in story(record))


def test_a_resume_goes_back_to_a_skipped_point_and_then_forward_again(lab):
    def script(prompt):
        return "skip" if prompt.kind == "decision" else None

    record = lab.resume(run_sections(lab, "87V", *SECTIONS, script=script, faults=["open"]))
    assert told(record)[5:] == ["undo", "4 V", FIT, REMOVE]
    assert record.status == "complete"


def test_one_that_came_with_later_points_is_undone_too(lab):
    sections = {"points": "4 V"}, {"say": FIT, "points": "5 V"}
    record = run_sections(lab, "87V", *sections, script=at("5 V", "back"))
    lines = told(record)
    assert lines[2:5] == ["5 V", "undo", "4 V"]
    assert FIT in lines[5]


def test_and_also_after_a_resume(lab):
    sections = {"points": "4 V"}, {"say": FIT, "points": "4.5 V"}, {"points": "5 V"}
    stopped = run_sections(lab, "87V", *sections, script=at("5 V", "stop"))
    record = lab.resume(stopped, script=at("5 V", "again 1"))
    assert told(record)[len(told(stopped)) :][:3] == ["5 V", "undo", "4 V"]

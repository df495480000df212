"""The time left, and the countdowns."""

from datetime import datetime, timedelta
from itertools import pairwise

from pytest import approx
from support import START

from calrunner.running.operator import Countdown, Prompt
from calrunner.running.progress import Progress
from calrunner.simulator.virtual_time import VirtualClock


def test_the_time_left_starts_at_the_plans_and_only_falls(lab):
    record = lab.run("dc-current-shunt")
    progress, left = Progress(record.plan, []), []
    for entry in record.entries:
        progress.follow(entry)
        left.append(progress.seconds_left)
    assert (left[0], left[-1]) == (approx(record.plan.seconds), approx(0, abs=1e-6))
    assert all(later <= earlier + 1e-6 for earlier, later in pairwise(left))


def test_autocal_and_its_settling_have_countdowns_and_count_as_time_left(lab):
    record = lab.run("ac-voltage", "2 V 1 kHz")
    waits = [prompt.text for prompt in lab.person.told if prompt.countdown]
    assert [text[:8] for text in waits] == ["ACAL DCV", "ACAL AC ", "the Agil"]

    clock, progress = VirtualClock(datetime.fromisoformat(START)), Progress(record.plan, [])
    countdown = Countdown(clock, clock.now() + timedelta(seconds=100), then=900)
    progress.waiting = Prompt("waiting", "ACAL", countdown=countdown)
    clock.sleep(35)
    assert progress.countdown == "Waiting for ACAL: 1:05"
    assert progress.seconds_left == approx(record.plan.seconds + 965)

"""Whoever comes to the bench after a crash finds the calibrator's keys working."""

import pytest
from processes import AT_SECOND_READING


@pytest.mark.parametrize("link", ["vxi11", "serial"])
def test_the_guardian_of_a_killed_run_leaves_the_calibrators_in_local(bench, link):
    runner = bench.serve(link, readings=2).start(prelude=AT_SECOND_READING)
    bench.measuring()
    assert bench.controls.panel("5730A")["remote"]
    runner.kill()
    runner.communicate()  # the guardian holds the pipe until it is done
    assert bench.live() == []
    for unit in ("5730A", "5500A"):
        assert not bench.controls.panel(unit)["remote"]

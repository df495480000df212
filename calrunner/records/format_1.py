"""Format 1 stored no plan, so its plan is made again, by the rules of its day."""

import json
from dataclasses import asdict, replace
from datetime import date
from functools import lru_cache

from calrunner.definitions.loading import Definitions
from calrunner.planned import Assignment, Plan
from calrunner.planning.planner import Planner
from calrunner.records.entries import Start


def plan_of(start: Start, day: date) -> Plan:
    return _plan(
        json.dumps([start.definitions, list(map(asdict, start.points)), start.left_out]), day
    )


@lru_cache(maxsize=32)
def _plan(recorded: str, day: date) -> Plan:
    """A recall meets the same job again and again."""
    snapshot, points, left_out = json.loads(recorded)
    assignments = [Assignment(**each) for each in points]
    definitions = replace(Definitions.restore(snapshot), as_format_1=True)
    return Planner(definitions, day).plan_again(assignments, left_out)

"""Format 1 stored no plan, so its plan is made again, by the rules of its day."""

import json
from collections.abc import Iterator
from dataclasses import asdict, replace
from datetime import date
from functools import lru_cache

from calrunner.definitions.loading import Definitions
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.steps import Assignment, PlannedPoint
from calrunner.planning.planner import Planner
from calrunner.records.entries import StartEntry


def plan_of(start: StartEntry, day: date) -> RunPlan:
    return _plan(
        json.dumps([start.definitions, list(map(asdict, start.points)), start.left_out]), day
    )


@lru_cache(maxsize=32)
def _plan(recorded: str, day: date) -> RunPlan:
    """A recall meets the same job again and again."""
    snapshot, points, left_out = json.loads(recorded)
    assignments = [Assignment(**each) for each in points]
    definitions = replace(Definitions.restore(snapshot), as_format_1=True)
    planner = Planner(definitions, day)
    points = [planner.point(each) for each in assignments]
    return planner.plan(points, left_out, _others(definitions, points, left_out))


def _others(
    definitions: Definitions, points: list[PlannedPoint], left_out: list[dict[str, str]]
) -> Iterator[str]:
    """The listed points that were no part of the run."""
    planned = {(point.step, point.nominal, point.frequency) for point in points}
    for index, step in enumerate(definitions.procedure.steps):
        for point in step.points:
            label = f"{point.text} {step.name}".strip()
            is_planned = (index, point.level.value, point.frequency) in planned
            if not is_planned and all(label != each["label"] for each in left_out):
                yield label

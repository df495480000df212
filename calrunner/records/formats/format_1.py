"""Format 1 stored no plan, so its plan is made again, by the rules of its day."""

import json
from dataclasses import asdict, fields, replace
from datetime import date
from functools import lru_cache

from calrunner.definitions.loading import Definitions
from calrunner.definitions.policies import TableRules
from calrunner.definitions.steps import PointStep
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.steps import Assignment, NotCovered, PlannedPoint
from calrunner.planning.choosing.step_ids import PointIds
from calrunner.planning.planner import Planner
from calrunner.records.entries import StartEntry
from calrunner.records.formats.format_2 import with_signal
from calrunner.records.stored import restored

_RULES = TableRules(**{rule.name: False for rule in fields(TableRules)})


def plan_of(start: StartEntry, day: date) -> RunPlan:
    not_covered = list(map(asdict, start.left_out))
    return _plan(json.dumps([start.definitions, start.points, not_covered]), day)


@lru_cache(maxsize=32)
def _plan(recorded: str, day: date) -> RunPlan:
    """A recall meets the same job again and again."""
    snapshot, asked, left_out = json.loads(recorded)
    planner = Planner(replace(Definitions.restore(snapshot), table_rules=_RULES), day)
    ids = PointIds(planner)
    points = []
    for data in asked:
        assignment = restored(Assignment, with_signal(data, planner))
        points.append(ids.identified(planner.point(assignment)))
    not_covered = restored(list[NotCovered], left_out)
    plan = planner.plan(points, (), not_covered, _others(planner.definitions, points, not_covered))
    methods = tuple(replace(method, decides_far_failures=False) for method in plan.methods)
    return replace(plan, methods=methods)


def _others(
    definitions: Definitions, points: list[PlannedPoint], not_covered: list[NotCovered]
) -> list[str]:
    """The listed points that were no part of the run."""
    planned = {(point.method, point.nominal, point.signal.frequency) for point in points}
    left_out = {step.label for step in not_covered}
    return [
        step.label
        for step in definitions.procedure.steps
        if isinstance(step, PointStep)
        and (step.section.number, step.at.level.value, step.at.frequency) not in planned
        and step.label not in left_out
    ]

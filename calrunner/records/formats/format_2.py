"""Format 2 stored a plan whose steps had no ids, and warnings that were only texts."""

from contextlib import suppress
from dataclasses import replace
from datetime import date

from calrunner.definitions.loading import Definitions
from calrunner.definitions.names import DUT
from calrunner.definitions.steps import CheckStep, PointStep
from calrunner.errors import InputError
from calrunner.evaluation.point import INCONCLUSIVE, PointResult, with_stated_limits
from calrunner.planned.run_plan import RunPlan
from calrunner.planned.stages import PlannedStage
from calrunner.planned.steps import PlannedPoint
from calrunner.planning.arranging.ratings import Unfit
from calrunner.planning.choosing.assigning import assigned
from calrunner.planning.choosing.step_ids import PointIds, check_ids
from calrunner.planning.planner import Planner
from calrunner.records.entries import StartEntry, Stored
from calrunner.records.stored import restored, stored
from calrunner.uncertainty.cautions import ON_THE_SAFE_SIDE, Caution


def plan_of(start: StartEntry, data: Stored) -> RunPlan:
    definitions = Definitions.restore(start.definitions)
    planner = Planner(definitions, date.fromisoformat(data["day"]))
    # Release 1.0.0 kept each instruction as a check with no question.
    has_instructions = any(not check["text"] for check in data.get("checks", ()))
    room = [{"quantity": name} | window for name, window in data["conditions"]["room"].items()]
    changes = {
        "methods": _methods(data["sections"], planner),
        "points": [with_signal(point, planner) for point in data["points"]],
        "checks": _checks(data.get("checks", []), planner),
        "conditions": data["conditions"] | {"room": room},
        "not_covered": data.get("left_out", ()),
        "reports_by_section": definitions.policies.reports_by_section,
        "instructions": definitions.procedure.instructions,
        "gives_all_instructions": data.get("gives_all_instructions", has_instructions),
    }
    plan, ids = restored(RunPlan, data | changes), PointIds(planner)
    return replace(plan, points=tuple(map(ids.identified, plan.points)))


def with_signal(point: Stored, planner: Planner) -> Stored:
    """Its level and frequency were keys of the point, and its method was its `step`."""
    unit = planner.arranger(point["step"], point["cast"]).owner.function.unit
    signal = {"level": point["nominal"], "unit": unit, "frequency": point["frequency"]}
    signal["amplitude"] = point.get("amplitude", 0.0)
    return point | {"method": point["step"], "signal": signal}


def _methods(sections: list[Stored], planner: Planner) -> list[Stored]:
    methods = []
    for recorded, today in zip(sections, planner.methods, strict=True):
        place = {"number": today.number, "instructions": today.instructions, "wiring": today.wiring}
        methods.append(recorded | place | {"decides_far_failures": False})
    return methods


def _checks(recorded: list[Stored], planner: Planner) -> list[Stored]:
    """Release 1.0.0 stored no section's number, but kept the checks in the order of the file."""
    definitions = planner.definitions
    steps = [step for step in definitions.procedure.steps if isinstance(step, CheckStep)]
    ids, checks = check_ids(definitions), []
    for index, check in enumerate(recorded):
        if not check["text"]:
            continue
        if not (alike := [step for step in steps if _is_listed_as(check, step)]):
            raise InputError(f"the record's procedure has no check '{check['text']}'")
        if len(alike) > 1 and check["signal"]:
            stage = restored(PlannedStage, check["signal"])
            alike = [step for step in alike if _gives(step, stage, planner)] or alike
        step = alike[0]
        del steps[: steps.index(step) + 1]
        section = step.section
        place = {"index": index, "number": section.number, "instructions": section.instructions}
        stages = [check["signal"]] if check["signal"] else []
        checks.append(check | place | {"id": ids[section.number], "stages": stages})
    return checks


def _is_listed_as(check: Stored, step: CheckStep) -> bool:
    section = step.section
    if check.get("number") is not None:
        return bool(check["number"] == section.number)
    recorded = check["text"], check["section"], check["say"], bool(check["signal"])
    return recorded == (step.label, section.title, section.say, bool(step.at))


def _gives(step: CheckStep, recorded: PlannedStage, planner: Planner) -> bool:
    """Whether the check has the signal and the leads that were recorded."""
    assert step.at
    cast = {role: unit.unit for role, unit in recorded.setups.items()}
    for method in step.section.methods:
        with suppress(Unfit, InputError, KeyError):
            arranger = planner.arranger(method, cast)
            asked = assigned(PointStep(step.section, step.at), method, cast, arranger)
            if _essentials(arranger.arrange(asked)[0].as_data()) == _essentials(recorded):
                return True
    return False


def _essentials(stage: PlannedStage) -> object:
    unit = stage.setups[DUT].setup
    return stage.loops, str(stage.source.setup), unit.function, unit.position, unit.range


def result_of(whole: Stored, point: PlannedPoint) -> PointResult:
    data = _with_cautions(whole) | {"also": list(map(_with_cautions, whole["also"]))}
    return with_stated_limits(point, restored(PointResult, data | {"id": point.id}))


def _with_cautions(result: Stored) -> Stored:
    inputs = result.get("readings", {})
    return result | {"cautions": [stored(_caution(text, inputs)) for text in result["warnings"]]}


def _caution(warning: str, inputs: Stored) -> Caution:
    if warning == INCONCLUSIVE.text:
        return INCONCLUSIVE
    text, start, rest = warning.partition("; set '")
    remedy = f"set '{rest}" if start else ""
    if text.startswith("the rectangular term"):
        return Caution(text, "", remedy, ON_THE_SAFE_SIDE, is_minor=True)
    name, _, about_it = text.partition(": ")
    return Caution(about_it, name, remedy) if name in inputs else Caution(text, remedy=remedy)

"""JUnit XML, for CI: a point that did not pass is a failure, and a bench fault is an error."""

from collections.abc import Mapping
from xml.etree.ElementTree import Element

from calrunner.definitions.names import full_label
from calrunner.evaluation.point import PointResult
from calrunner.planned.steps import PlannedPoint
from calrunner.records.record import RunRecord
from calrunner.reports import figures
from calrunner.reports.markup import document, element
from calrunner.reports.rows import row_of
from calrunner.reports.step_names import step_names


def junit(record: RunRecord) -> bytes:
    suite = f"{record.name} (SIMULATED)" if record.simulated else record.name
    names = step_names(record)
    cases = []

    def add(name: str, *content: Element | None, group: str = "") -> None:
        classname = f"{suite}.{group}" if group else suite
        cases.append(element("testcase", *content, name=name, classname=classname))

    for planned, point in record.finished.values():
        name = names[point.id].removeprefix(full_label(planned.section, ""))
        add(name, *_of_point(planned, point), group=planned.section)
    for check, passed in record.checks:
        failure = None if passed else element("failure", message="the check failed")
        add(names[check.id], failure, _properties({"id": check.id}), group="Checks")
    for standing in record.still_failed:
        failure = element("failure", message=f"it {standing.account}")
        group = "Checks" if standing.is_check else ""
        add(names[standing.id], failure, _properties({"id": standing.id}), group=group)
    failed = {standing.id for standing in record.still_failed}
    for step in record.unfinished:
        if step.id not in failed:
            add(names[step.id], element("skipped", message="not measured"))
    for uncovered in record.plan.not_covered:
        add(uncovered.label, element("skipped", message=uncovered.reason))
    if record.status != "complete":
        cause = (record.end and record.end.cause) or f"the run is {record.status}"
        add("run", element("error", message=cause))

    counts = {"tests": len(cases)}
    for tag, plural in (("failure", "failures"), ("error", "errors"), ("skipped", "skipped")):
        counts[plural] = sum(case.find(tag) is not None for case in cases)
    timestamp = f"{record.began:%Y-%m-%dT%H:%M:%S}"
    tests = element("testsuite", *cases, name=suite, id=record.run, timestamp=timestamp, **counts)
    return document(element("testsuites", tests, **counts))


def _of_point(planned: PlannedPoint, point: PointResult) -> list[Element]:
    row = row_of(planned, point, with_prefixes=True)
    content = []
    if point.verdict and point.verdict.failed:
        message = f"{point.verdict}: error {row.error}, tolerance {row.tolerance}"
        if point.acceptance != point.tolerance:
            message += f", acceptance limit {row.acceptance}"
        content.append(element("failure", message=point.problem or message))
    output = figures.statement(point)
    facts: dict[str, object] = {
        "section": point.section,
        "function": point.function,
        "range": point.range,
        "id": point.id,
    }
    if point.conclusive is False:
        output += ". It cannot be decided: U exceeds the tolerance."
        facts["conclusive"] = "false"
    if point.flicker_outside:
        facts["flicker_outside"] = "true"
    if not point.verdict:
        output += ". It has no tolerance, and so no verdict."
        facts["verdict"] = "none"
    return [*content, element("system-out", output), _properties(facts)]


def _properties(facts: Mapping[str, object]) -> Element:
    properties = (element("property", name=key, value=value) for key, value in facts.items())
    return element("properties", *properties)

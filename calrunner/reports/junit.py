"""JUnit XML, for CI: a point that did not pass is a failure, and a bench fault is an error."""

from calrunner.records.record import RunRecord
from calrunner.reports import figures
from calrunner.reports.markup import document, element


def junit(record: RunRecord) -> bytes:
    name = record.name + " (SIMULATED)" * record.simulated
    cases = []
    for point in record.points:
        row = figures.result_row(point)
        failure = None
        if point.verdict and point.verdict.failed:
            tolerance = figures.with_sign(row["tolerance"])
            message = f"{point.verdict}: error {row['error']}, tolerance {tolerance}"
            if point.acceptance != point.tolerance:
                message += f", acceptance limit {row['acceptance']}"
            failure = element("failure", message=point.problem or message)
        doubt = ". It cannot be decided: U exceeds the tolerance." * (point.conclusive is False)
        output = element("system-out", figures.statement(point) + doubt)
        facts = {"section": point.section, "function": point.function, "range": point.range}
        facts |= {"conclusive": "false"} if doubt else {}
        properties = (element("property", name=key, value=value) for key, value in facts.items())
        group = f"{name}.{point.section}" if record.plan.has_sections else name
        content = failure, output, element("properties", *properties)
        cases.append(element("testcase", *content, name=row["label"], classname=group))
    for text in dict.fromkeys([*(c.text for c in record.checks.values()), *record.failed_checks]):
        is_failed = text in record.failed_checks
        failure = element("failure", message="the check failed") if is_failed else None
        cases.append(element("testcase", failure, name=text, classname=f"{name}.Checks"))
    for label in record.still_failed_labels:
        failure = element("failure", message="it failed as found, and was not measured again")
        cases.append(element("testcase", failure, name=label, classname=name))
    skipped = [(label, "not measured") for label in record.unfinished]
    skipped += [(each["label"], each["reason"]) for each in record.start.left_out]
    for label, why in skipped:
        cases.append(
            element("testcase", element("skipped", message=why), name=label, classname=name)
        )
    if record.status != "complete":
        cause = (record.end and record.end.cause) or f"the run is {record.status}"
        cases.append(
            element("testcase", element("error", message=cause), name="run", classname=name)
        )
    counts = {"tests": len(cases)} | {
        plural: sum(case.find(tag) is not None for case in cases)
        for tag, plural in (("failure", "failures"), ("error", "errors"), ("skipped", "skipped"))
    }
    timestamp = f"{record.began:%Y-%m-%dT%H:%M:%S}"
    suite = element("testsuite", *cases, name=name, id=record.run, timestamp=timestamp, **counts)
    return document(element("testsuites", suite, **counts))

"""Every addition to, deviation from and exclusion from the method, in words."""

from collections import Counter
from collections.abc import Iterator, Mapping

from calrunner.definitions.commands import UNTESTED
from calrunner.notation import MOST_NAMED, counted, sentence, some
from calrunner.records import entries
from calrunner.records.record import RunRecord
from calrunner.reports.step_names import step_names


def deviations(run: RunRecord) -> list[str]:
    return [f"Not covered: {step}." for step in run.plan.not_covered] + departures(run)


def departures(run: RunRecord) -> list[str]:
    """The deviations, but for what is not covered."""
    names = step_names(run)
    said = []
    for entry in run.deviations:
        reason = f" Reason given by {entry.operator}: {entry.reason}" if entry.reason else ""
        said.append(sentence(entry.condition) + reason)
    said += _of_import(run)
    said += _of_part(run)
    said += _of_instruments(run)
    said += _of_repeats(run, names)
    said += dict.fromkeys(_far_readings(run, names))
    said += _unlike_as_found(run, names)
    return said + corrections(run)


def corrections(run: RunRecord) -> list[str]:
    return [
        f"Corrected since it was first recorded, because the software had a mistake. {change}."
        for revision in run.revisions
        for change in revision.changes
    ]


def _of_import(run: RunRecord) -> Iterator[str]:
    if imported := run.start.imported:
        undated = "" if run.measured else " The date of calibration is that of the import."
        yield (
            f"The readings were taken elsewhere and imported from {imported.name}. "
            f"The bench and the room were not checked.{undated}"
        )


def _of_part(run: RunRecord) -> Iterator[str]:
    others = run.plan.not_asked_for
    if run.points and len(others) > MOST_NAMED:
        counts = Counter(point.section for point in run.points)
        taken = [f"{section} ({counted(count, 'point')})" for section, count in counts.items()]
        yield f"Of the procedure's points, only these were measured: {'; '.join(taken)}."
    elif others:
        in_run, names = {step.full_label for step in run.plan.steps}, []
        for label, count in Counter(others).items():
            if label in in_run:
                label += " (where else it is listed)"
            elif count > 1:
                label += f" ({count} listings)"
            names.append(label)
        yield sentence(f"Of the procedure's steps, these were not measured: {some(names, '; ')}")


def _of_instruments(run: RunRecord) -> Iterator[str]:
    identities = run.of_kind(entries.IdentityEntry)
    for unit in dict.fromkeys(entry.unit for entry in identities if UNTESTED in entry.identity):
        yield (
            f"The commands of the {run.definitions.equipment.describe(unit)} were not tested: the "
            "simulator took them from its instrument file."
        )


def _of_repeats(run: RunRecord, names: Mapping[str, str]) -> Iterator[str]:
    for entry in run.of_kind(entries.ResultEntry):
        counting = run.results.get(entry.point)
        if entry.verdict in (None, "pass") or (counting and counting.attempt == entry.attempt):
            continue
        what = "was repeated" if counting else "was taken back"
        name = names[run.assignments[entry.point].id]
        yield f"{name} {what}; an earlier attempt gave '{entry.verdict}'."
    answers = [entry for entry in run.of_kind(entries.CheckEntry) if entry.passed is not None]
    last = {entry.index: entry for entry in answers}
    ids = {check.index: check.id for check in run.plan.checks}
    for answer in answers:
        if not answer.passed and answer is not last[answer.index]:
            yield f"This check was repeated after it had failed: {names[ids[answer.index]]}"


def _far_readings(run: RunRecord, names: Mapping[str, str]) -> Iterator[str]:
    """Wrong leads are the likely cause, but a unit with a loose contact would read so too."""
    for entry in run.of_kind(entries.FarOffEntry):
        result = run.results.get(entry.point)
        if not result or result.attempt != entry.attempt:
            name = names[run.assignments[entry.point].id]
            yield f"{name} read {entry.shown} in an attempt that does not count."


def _unlike_as_found(run: RunRecord, names: Mapping[str, str]) -> Iterator[str]:
    if not (before := run.as_found):
        return
    if before.job.serial not in ("", run.job.serial):
        yield f"The as-found run was recorded under the serial number {before.job.serial}."
    for text in dict.fromkeys(run.plan.instructions):
        if text not in before.plan.instructions:
            yield f"The procedure has an instruction that it did not have as found: “{text}”"
    if changed := [names[id] for id in run.with_other_limits]:
        yield f"The limits are not those of the as-found run at: {some(changed, '; ')}."

"""Work out which written step each point and check of a run or a plan is.

A step is None where the files leave it open, as when the bench can do only one of two twins.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from trial.job import Job
from trial.steps import Measurement, StepKey, WrittenStep, among_equals, written_steps


@dataclass(frozen=True)
class PointName:
    label: str
    section: str

    def __str__(self) -> str:
        return f"{self.section}, {self.label}" if self.section else self.label


def names_of(points: Sequence[dict]) -> list[PointName]:
    return [PointName(point["label"], point["section"]) for point in points]


def steps_of_points(job: Job, names: Sequence[PointName]) -> list[WrittenStep | None]:
    """`names` are those of the job's plan, before any is unticked."""
    if not job.groups:
        return [*_unlisted(job, names)]
    listed = [step for step in written_steps(job) if not step.is_check]
    chosen = [step for step in listed if step.is_chosen_by(job.part.only)]
    if job.part.points:
        asked = [_asked_for(text, chosen) for text in job.part.points]
        if len(asked) != len(names):
            return [None] * len(names)
        # Of two that ask for one signal, either may have got the other's listing.
        places = [PointName(name.label.partition(" on ")[0], name.section) for name in names]
        return [
            step if asked.count(step) == places.count(place) == 1 else None
            for step, place in zip(asked, places, strict=True)
        ]
    # The plan is the chosen steps, less those that the bench cannot do. A step is certain if it
    # is the same whether those are taken to come as late, or as early, as they can.
    earliest = _first_fits(job, chosen, names)
    latest = _first_fits(job, chosen[::-1], names[::-1])[::-1]
    return [early if early == late else None for early, late in zip(earliest, latest, strict=True)]


def steps_of_checks(job: Job, not_covered: Sequence[dict]) -> list[WrittenStep] | None:
    """Before any is unticked. None if it is open which of them the bench could not do."""
    if job.part.points:
        return []
    checks = [step for step in written_steps(job) if step.is_check]
    checks = [step for step in checks if step.is_chosen_by(job.part.only)]
    labels = [step["label"] for step in not_covered]
    for label in set(labels):
        with_signal = [
            step for step in checks if step.measurement.question == label and step.measurement.at
        ]
        if with_signal and len(with_signal) != labels.count(label):
            return None
        checks = [step for step in checks if step not in with_signal]
    return checks


def _unlisted(job: Job, names: Sequence[PointName]) -> list[WrittenStep]:
    """Points from the data sheet or the command line. Nobody can edit their titles."""
    method = job.written.get("like", job.procedure)
    measurements = [Measurement(name.label, name.section, method) for name in names]
    return among_equals([WrittenStep(StepKey(measurement)) for measurement in measurements])


def _asked_for(text: str, steps: Sequence[WrittenStep]) -> WrittenStep | None:
    """--points goes to the section that it names, else to the first that lists it."""
    named = [step for step in steps if step.section and text.endswith(f" {step.section}")]
    at = text.removesuffix(f" {named[0].section}") if named else text
    for step in named or steps:
        if step.measurement.signal == at.partition(" on ")[0]:
            # With the same value on another range, it depends on the ranges which one is meant.
            return step if step.measurement.at == at else None
    return None


def _first_fits(
    job: Job, steps: Sequence[WrittenStep], names: Sequence[PointName]
) -> list[WrittenStep | None]:
    remaining = iter(steps)
    return [next((step for step in remaining if _fits(job, step, name)), None) for name in names]


def _fits(job: Job, step: WrittenStep, name: PointName) -> bool:
    at = step.measurement.at
    if not job.sections:
        return name.label == f"{at} {step.section}"
    given_names = [section.get("name") for section in job.sections]
    given_name = name.section if name.section in given_names else ""
    return name.label == at and step.section == given_name

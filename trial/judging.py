"""Judge jobs, and count what they met, so that a generator that has gone blind is noticed."""

from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory

from trial.drawing import draw_job
from trial.job import Job
from trial.laws import breaches
from trial.laws.breach import Breach
from trial.met import features_met
from trial.person import asks_for_a_look
from trial.running import run_job


@dataclass
class Judgement:
    seed: int
    ending: str
    features: list[str]
    breaches: list[Breach]
    refusal: str = ""


def judge(job: Job) -> Judgement:
    with TemporaryDirectory() as folder:
        outcome = run_job(job, Path(folder))
    prompts = (entry.get("prompt", "") for run in outcome.runs for entry in run.journal)
    if job.acts is None and job.faults and any(map(asks_for_a_look, prompts)):
        # --yes passes over a warning to look at the leads, which a person would heed.
        return judge(replace(job, acts={}, features=[f for f in job.features if f != "--yes"]))
    features = [*job.features, *features_met(job, outcome)]
    return Judgement(job.seed, outcome.ending, features, breaches(outcome), outcome.refusal)


def judge_seed(seed: int) -> Judgement:
    return judge(draw_job(seed))


@dataclass
class Tally:
    endings: Counter = field(default_factory=Counter)
    met: Counter = field(default_factory=Counter)
    completed: Counter = field(default_factory=Counter)
    broken: list[Judgement] = field(default_factory=list)

    def add(self, judgement: Judgement) -> None:
        self.endings[judgement.ending] += 1
        self.met.update(judgement.features)
        if judgement.ending == "complete":
            self.completed.update(judgement.features)
        if judgement.breaches:
            self.broken.append(judgement)

    def lines(self) -> list[str]:
        lines = [f"{'Feature':40}{'jobs':>6}{'ran to the end':>16}"]
        for name, count in sorted(self.met.items()):
            lines.append(f"{name:40}{count:6}{self.completed[name]:16}")
        endings = ", ".join(f"{count} {name}" for name, count in self.endings.most_common())
        lines.append(f"\n{self.endings.total()} jobs: {endings}. {len(self.broken)} broke a law.")
        clauses: Counter[str] = Counter()
        for judgement in self.broken:
            clauses.update({f"{breach.law}, {breach.clause}" for breach in judgement.breaches})
        lines += [f"{count:6} {clause}" for clause, count in sorted(clauses.items())]
        return lines

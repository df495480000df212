"""What a user could see of a job, once it has been run."""

from dataclasses import dataclass, field
from functools import cached_property

from trial.job import Job
from trial.matching import PointName, names_of, steps_of_checks, steps_of_points
from trial.steps import WrittenStep


@dataclass(frozen=True)
class Terminal:
    """What the command line printed of a finished run, and how it ended."""

    text: str
    exit_status: int


@dataclass
class Run:
    """`result` is the result JSON, and `journal` has each line of the journal.

    `job` has the files and the part that this run was given. `shown` are the plan's points, where
    some were then unticked. `reports` are by format. An as-left run has its `as_found`.
    """

    job: Job
    result: dict
    journal: list[dict]
    exit_status: int = 0
    shown: list[PointName] = field(default_factory=list)
    reports: dict[str, bytes] = field(default_factory=dict)
    terminal: Terminal | None = None
    as_found: "Run | None" = None

    @property
    def still_failed(self) -> list[str]:
        return [*self.result["still_failed"], *self.result["still_failed_checks"]]

    def entries(self, kind: str) -> list[dict]:
        return [entry for entry in self.journal if entry["kind"] == kind]

    @cached_property
    def names(self) -> list[PointName]:
        return names_of(self.journal[0]["points"])

    @cached_property
    def point_steps(self) -> list[WrittenStep | None]:
        """By a point's place in the run."""
        part = self.job.part
        steps = steps_of_points(self.job, self.shown if part.has_unticked else self.names)
        ticked = [step for place, step in enumerate(steps) if place not in part.unticked]
        return ticked if len(ticked) == len(self.names) else [None] * len(self.names)

    @cached_property
    def check_steps(self) -> dict[int, WrittenStep]:
        """By a check's place in the run. Empty where that cannot be told."""
        steps = steps_of_checks(self.job, self.result["not_covered"]) or []
        unticked = self.job.part.unticked_checks
        return dict(enumerate(step for place, step in enumerate(steps) if place not in unticked))

    @cached_property
    def standing_results(self) -> dict[int, dict]:
        """The journal's last result of each point, unless it was taken back."""
        results = {}
        for entry in self.journal:
            if entry["kind"] == "result":
                results[entry["point"]] = entry
            elif entry["kind"] == "taken back":
                results.pop(entry["point"], None)
        return dict(sorted(results.items()))

    @cached_property
    def standing_checks(self) -> dict[int, dict]:
        """The journal's last yes or no to each check."""
        answered = [entry for entry in self.entries("check") if entry["passed"] is not None]
        return dict(sorted({entry["index"]: entry for entry in answered}.items()))

    @cached_property
    def rows(self) -> dict[int, dict]:
        """The JSON's points, by their place in the run. Empty if they are not the journal's."""
        points = self.result["points"]
        if len(points) != len(self.standing_results):
            return {}
        return dict(zip(self.standing_results, points, strict=True))


@dataclass
class Plan:
    """`result` is the JSON of 'calrunner plan'."""

    job: Job
    result: dict

    @cached_property
    def point_steps(self) -> list[WrittenStep | None]:
        return steps_of_points(self.job, names_of(self.result["points"]))

    @cached_property
    def check_steps(self) -> dict[int, WrittenStep]:
        steps = steps_of_checks(self.job, self.result["not_covered"]) or []
        # A check that is refused is neither planned nor listed as not covered.
        return dict(enumerate(steps)) if len(steps) == len(self.result["checks"]) else {}


@dataclass
class Outcome:
    """`runs` are the run, and its as-left run. `plan` is of the whole procedure.

    `live` are the sources that a simulator was left with. `done` are the operator's acts.
    """

    runs: list[Run] = field(default_factory=list)
    plan: Plan | None = None
    variant: Plan | None = None
    refusal: str = ""
    as_left_refusal: str = ""
    variant_refusal: str = ""
    crash: str = ""
    live: list[str] = field(default_factory=list)
    done: set[str] = field(default_factory=set)

    @property
    def ending(self) -> str:
        if self.crash or not self.runs:
            return "crashed" if self.crash else "refused"
        return self.runs[0].result["status"]

"""A job as plain data: the files that a user would write, and what the people then do."""

from dataclasses import asdict, dataclass, field
from pathlib import Path

import yaml

JOB_FILE = "job.yaml"
INSTRUMENT, PROCEDURE, BENCH = "instruments/unit.yaml", "procedures/test.yaml", "bench.yaml"


@dataclass
class Truth:
    """What the unit really is, whatever its file says.

    `least_amperes` is what its weakest current jack bears. `wrong_jack` is the marking of a jack
    that its file misuses, and so one that a warning has to name.
    """

    least_amperes: float | None = None
    wrong_jack: str = ""
    is_flawless: bool = True


@dataclass
class Part:
    """What is chosen of a procedure: all of it, if nothing is given.

    The unticked are places among the plan's points and among its checks.
    """

    points: list[str] = field(default_factory=list)
    only: list[str] = field(default_factory=list)
    unticked: list[int] = field(default_factory=list)
    unticked_checks: list[int] = field(default_factory=list)

    @property
    def has_unticked(self) -> bool:
        return bool(self.unticked or self.unticked_checks)


@dataclass
class Habits:
    """How the operator reads a display and takes a failure.

    `flicker` is the width of a flickering display, as a share of its value. `misreading` is the
    share of readings that are typed too high. At the first failure the operator goes back by
    `retry` (repeat, again or back), and then does not finish it, but does `give_up` (skip or stop).
    """

    flicker: float = 0.0
    misreading: float = 0.0
    retry: str = ""
    give_up: str = ""
    resumes: int = 2


@dataclass
class AsLeft:
    """A second run. `edit` is what is done to the files before it: see `trial.editing`."""

    part: Part = field(default_factory=Part)
    is_adjusted: bool = False
    edit: str = ""


@dataclass
class Job:
    """`acts` has what the operator types at each numbered prompt; with none, --yes answers.

    `failed_checks` count the checks that are asked, from 1. `variant` is the edit whose plan is
    compared with the procedure's own.
    """

    seed: int
    files: dict[str, dict]
    procedure: str
    truth: Truth
    part: Part = field(default_factory=Part)
    faults: list[str] = field(default_factory=list)
    failed_checks: list[int] = field(default_factory=list)
    acts: dict[int, str] | None = None
    habits: Habits = field(default_factory=Habits)
    as_left: AsLeft | None = None
    variant: str = ""
    has_slow_reports: bool = False
    features: list[str] = field(default_factory=list)

    @property
    def written(self) -> dict:
        """The procedure's file: empty where a shipped one is run."""
        return self.files.get(PROCEDURE, {})

    @property
    def sections(self) -> list[dict]:
        return self.written.get("sections", [])

    @property
    def groups(self) -> list[dict]:
        """What lists the points, in either spelling: the sections, or a method's steps."""
        return self.sections or self.written.get("steps", [])

    @property
    def is_source(self) -> bool:
        return "sources" in self.files[INSTRUMENT]

    def save(self, folder: Path) -> None:
        rest = asdict(self) | {"files": list(self.files)}
        for name, content in (self.files | {JOB_FILE: rest}).items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            text = yaml.dump(content, Dumper=_Plain, sort_keys=False, allow_unicode=True)
            (folder / name).write_text(text, encoding="utf-8")

    @classmethod
    def load(cls, folder: Path) -> "Job":
        def read(name: str) -> dict:
            return yaml.safe_load((folder / name).read_text(encoding="utf-8"))

        data = read(JOB_FILE)
        data["files"] = {name: read(name) for name in data["files"]}
        data["truth"] = Truth(**data["truth"])
        data["part"] = Part(**data["part"])
        data["habits"] = Habits(**data["habits"])
        if as_left := data["as_left"]:
            as_left["part"] = Part(**as_left["part"])
            data["as_left"] = AsLeft(**as_left)
        return cls(**data)


class _Plain(yaml.SafeDumper):
    def ignore_aliases(self, data: object) -> bool:
        return True

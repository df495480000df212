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
class Job:
    """`acts` has what the operator types at each numbered prompt; with none, --yes answers.

    `unticked` are places among the plan's points, as the console sends them.
    """

    seed: int
    files: dict[str, dict]
    procedure: str
    truth: Truth
    points: list[str] = field(default_factory=list)
    only: list[str] = field(default_factory=list)
    unticked: list[int] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    acts: dict[int, str] | None = None
    as_left: bool = False
    features: list[str] = field(default_factory=list)

    @property
    def sections(self) -> list[dict]:
        return self.files.get(PROCEDURE, {}).get("sections", [])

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
        files = {name: read(name) for name in data["files"]}
        return cls(**data | {"files": files, "truth": Truth(**data["truth"])})


class _Plain(yaml.SafeDumper):
    def ignore_aliases(self, data: object) -> bool:
        return True

"""Each kind of entry in a journal. Its writer and all its readers share these."""

from datetime import datetime
from functools import cache
from typing import Annotated, Any, Literal, Union

from pydantic import BaseModel, ConfigDict, Field, TypeAdapter

from calrunner.planned.stages import Loops
from calrunner.planned.steps import NotCovered
from calrunner.records.failure import Failure
from calrunner.records.job import Job
from calrunner.uncertainty.decision import Verdict

Use = Literal["kept", "settling", "check", "zero"]
Status = Literal["complete", "incomplete", "stopped", "fault"]
# A plan or a whole result: read when it is asked for, because a search needs neither.
Stored = dict[str, Any]


class Facts(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class Entry(Facts):
    """The journal fills these in. `point` and `attempt` are those under way, or -1 and 0."""

    kind: str
    n: int = 0
    time: str = ""
    operator: str = ""
    point: int = -1
    attempt: int = 0
    torn: str = ""
    prev: str | None = None
    hash: str = ""

    @property
    def at(self) -> datetime:
        return datetime.fromisoformat(self.time)


class Attachment(Facts):
    file: str
    sha256: str


class Imported(Attachment):
    name: str
    measured: str
    columns: dict[str, str] = {}


class Linked(Facts):
    run: str
    hash: str


class StartEntry(Entry):
    """`points` and `plan` have the shape of its `format`: see `calrunner.records.formats`."""

    kind: Literal["start"] = "start"
    format: int
    calrunner: str
    run: str
    simulated: bool
    seed: int | None
    job: Job
    imported: Imported | None
    as_found: Linked | None
    lab_files: dict[str, Attachment]
    points: list[Stored]
    left_out: list[NotCovered] = []  # formats 1 and 2
    definitions: dict[str, Any]
    plan: Stored | None = None


class ResumeEntry(Entry):
    kind: Literal["resume"] = "resume"
    calrunner: str


class EndEntry(Entry):
    """`harm` is a simulator's account of this stretch of work, where one was kept."""

    kind: Literal["end"] = "end"
    status: Status
    cause: str
    unconfirmed: list[str]
    harm: list[str] | None = None


class IdentityEntry(Entry):
    """`simulated` where the instrument says so itself."""

    kind: Literal["identity"] = "identity"
    unit: str
    address: str | None
    identity: str
    simulated: bool = False


class IdleSourceEntry(Entry):
    kind: Literal["idle source"] = "idle source"
    unit: str
    failure: str


class ComplaintEntry(Entry):
    """An instrument's own word that it needs calibrating."""

    kind: Literal["complaint"] = "complaint"
    unit: str
    text: str


class OwnLimitEntry(Entry):
    """A calibrator's word on its specification here, and what its instrument file gives."""

    kind: Literal["own limit"] = "own limit"
    unit: str
    days: int
    confidence: float | None
    limit: float
    in_file: float | None


class WarmUpEntry(Entry):
    kind: Literal["warm-up"] = "warm-up"
    unit: str
    on_for: float
    needed: float


class AutocalEntry(Entry):
    kind: Literal["autocal"] = "autocal"
    unit: str
    meter: str
    type: str
    settled: str


class RoomEntry(Entry):
    kind: Literal["room"] = "room"
    unit: str
    temperature: float
    humidity: float


class WaitEntry(Entry):
    kind: Literal["wait"] = "wait"
    seconds: float
    why: str


class AnswerEntry(Entry):
    kind: Literal["answer"] = "answer"
    prompt: str
    answer: str
    automatic: bool


class DeviationEntry(Entry):
    kind: Literal["deviation"] = "deviation"
    condition: str
    reason: str


class AttemptEntry(Entry):
    kind: Literal["attempt"] = "attempt"
    label: str


class LeadsEntry(Entry):
    kind: Literal["leads"] = "leads"
    loops: Loops


class InstructionsEntry(Entry):
    """How many of the plan's instructions have been followed, and not undone.

    `attached` are those that came with a section's own steps, by the section's place.
    """

    kind: Literal["instructions"] = "instructions"
    in_force: int
    attached: dict[int, str]


class SettingEntry(Entry):
    kind: Literal["setting"] = "setting"
    stage: str
    use: Use
    value: float | None
    raw: str
    stepped: bool = False


class OutputEntry(Entry):
    kind: Literal["output"] = "output"
    unit: str
    name: str
    state: Literal["live", "standby"]
    level: str = ""
    hazardous: bool = False
    by_hand: bool = False
    time_limited: bool = False


class ReadingEntry(Entry):
    """`watched` is the number of updates of the display behind a value that was typed once."""

    kind: Literal["reading"] = "reading"
    input: str
    shot: int
    use: Use
    value: float | None
    unit: str
    raw: str
    problem: str | None = None
    waveform: Attachment | None = None
    watched: int = 0


class LeftOutEntry(Entry):
    kind: Literal["left out"] = "left out"
    shot: int
    why: str


class FarOffEntry(Entry):
    """A point that was its own lead check read so far off that the leads were looked into."""

    kind: Literal["far off"] = "far off"
    shown: str


class FaultEntry(Entry):
    kind: Literal["fault"] = "fault"
    text: str
    transient: bool


class UnitFaultEntry(Entry):
    """The operator's word that the unit itself gives no reading."""

    kind: Literal["unit fault"] = "unit fault"
    problem: str


class SkippedEntry(Entry):
    kind: Literal["skipped"] = "skipped"


class TakenBackEntry(Entry):
    """The point's result no longer counts, and it is to be measured again."""

    kind: Literal["taken back"] = "taken back"


class CheckEntry(Entry):
    """`index` is that of the plan's check. `passed` is None if it was skipped."""

    kind: Literal["check"] = "check"
    index: int
    text: str
    passed: bool | None
    id: str = ""


class Figures(Facts):
    """What a certificate states of a point."""

    label: str
    unit: str
    value: float | None
    u: float
    k: float
    U: float
    reported: dict[str, str]
    error: float | None
    tolerance: float | None
    verdict: Verdict | None


class ResultEntry(Figures, Entry):
    """Format 1 has no `whole`."""

    kind: Literal["result"] = "result"
    whole: Stored | None = None


class JobChangeEntry(Entry):
    kind: Literal["job"] = "job"
    old: dict[str, str]
    new: dict[str, str]


class Revision(Facts):
    """A run's plan and results made again. `observed` is by point, from a file read again."""

    format: int = 2
    plan: Stored
    results: list[ResultEntry]
    observed: dict[int, Stored]
    changes: list[str]


class CorrectionEntry(Entry):
    kind: Literal["correction"] = "correction"
    calrunner: str
    own: Revision | None
    as_found: Revision | None


class OtherRunsEntry(Entry):
    """What is known, from here on, of the job's other as-left runs.

    `lengths` are the lines of each that were read, and `failures` are those that stood in them.
    `cleared` are those of an earlier entry that another run has since measured again.
    """

    kind: Literal["other runs"] = "other runs"
    lengths: dict[str, int]
    failures: list[Failure]
    unread: list[str]
    cleared: list[Failure] = []
    adjusted: dict[str, str] = {}  # by run, for those that came before this one
    is_correction: bool = False  # added at issue: the run's reports until then had it wrong


class IssueEntry(Entry):
    kind: Literal["issue"] = "issue"
    number: str
    amends: str | None
    reason: str
    results: list[Figures]
    calrunner: str = ""


def parse_entry(line: bytes) -> Entry:
    return _adapter().validate_json(line)


@cache
def _adapter() -> TypeAdapter[Entry]:
    any_kind: Any = Union[tuple(Entry.__subclasses__())]  # noqa: UP007
    return TypeAdapter(Annotated[any_kind, Field(discriminator="kind")])

"""The commands of a SCPI meter, as its instrument file gives them. They are text, never code."""

import re
from collections.abc import Iterator, Mapping
from typing import Annotated, Literal

from pydantic import Field

from calrunner.definitions.fields import Many, Name, Positive, shaped
from calrunner.definitions.schema import Part

SCPI = "scpi"  # the driver that runs them
SIMULATED = "SIMULATED"  # in the identity of every simulated instrument that has room for it
UNTESTED = "COMMANDS NOT TESTED"  # in the identity of a meter that is simulated from its own file
PLACEHOLDER = re.compile(r"\{([^{}]*)\}")
# What a point gives. Each of the file's settings is a placeholder too.
OF_THE_POINT = ("range", "range_name", "value", "frequency", "amplitude")
Line = Annotated[str, shaped(r"[ -~]+", "one line of plain ASCII")]
Query = Annotated[str, shaped(r"[ -~]*\?[ -~]*", "a query, with its ?")]
Word = Annotated[str, shaped(r"[A-Za-z0-9_.+-]+", "one word or number")]


class SerialPort(Part):
    """RS-232, as the meter leaves the factory. The baud rate is the bench file's."""

    data_bits: int = Field(default=8, ge=7, le=8)
    parity: Literal["none", "even", "odd"] = "none"
    stop_bits: int = Field(default=1, ge=1, le=2)
    handshake: Literal["none", "xon/xoff", "rts/cts", "dtr/dsr"] = "none"
    terminator: Literal["LF", "CR"] = Field(default="LF", description="CR LF counts as LF.")
    clear: bool = Field(default=False, description="True if Ctrl-C is its device clear.")
    first: Many[Line] = Field(default=(), description="Sent before all else.")
    last: Many[Line] = Field(default=(), description="Sent at the end.")


class Terminals(Part):
    query: Query
    front: Many[Line] = Field(description="The reply when the front ones are chosen.")


class Commands(Part):
    """What all its functions share."""

    identity: Line = Field(description="Text that the reply to *IDN? holds, such as the model.")
    reset: Many[Line] = ("*RST", "*CLS")
    errors: Query = "SYST:ERR?"
    start: Many[Line] = Field(default=("INIT",), description="Begins one reading.")
    read: Query = "FETC?"
    overload: Positive = Field(default=9.9e37, description="A reading of this size or more.")
    terminals: Terminals | None = None
    serial: SerialPort = SerialPort()
    settings: dict[Name, Many[Word]] = Field(
        default={}, description="The values that each may have; the first is the usual one."
    )


class SetUp(Part):
    """`confirm` gives each query the reply, or the replies, that show that it has been done."""

    set: Many[Line]
    confirm: dict[Query, Many[Line]] = Field(min_length=1)

    @property
    def placeholders(self) -> Iterator[str]:
        replies = [reply for accepted in self.confirm.values() for reply in accepted]
        for text in (*self.set, *self.confirm, *replies):
            yield from PLACEHOLDER.findall(text)


def is_one_argument(text: str) -> bool:
    """Whether it can stand in a command, and neither end it nor begin another."""
    return bool(re.fullmatch(r"[ -~]*", text)) and ";" not in text


def filled(template: str, values: Mapping[str, str]) -> str:
    return PLACEHOLDER.sub(lambda match: values[match[1]], template)

"""The options that commands share, and how every command ends."""

import json
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import date
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from calrunner.errors import CalrunnerError, InputError, InputWarning, Stopped
from calrunner.notation import visible

if TYPE_CHECKING:
    from calrunner.definitions.equipment import Equipment


def _text(help: str, metavar: str = "TEXT") -> Any:
    return Option(help=help, metavar=metavar, show_default=False)


def words(help: str, *names: str, metavar: str = "TEXT") -> Any:
    """An option whose text goes into the record."""
    return Option(*names, help=help, metavar=metavar, show_default=False, callback=_as_typed)


def _as_typed(text: str) -> str:
    if text.isascii():
        return text
    from calrunner.parsing.text import typed_text

    with _warnings_shown():
        return typed_text(text)


Json = Annotated[bool, Option("--json", help="One JSON object on standard output.")]
Procedure = Annotated[str, Argument(help="A procedure's name or path.")]
Run = Annotated[str, Argument(help="A run's folder, id or certificate number.")]
Bench = Annotated[str | None, _text("A bench's name or path; else ./bench.yaml.", "BENCH")]
Sim = Annotated[bool, Option("--sim", help="Use the default simulated bench.")]
Points = Annotated[
    list[str] | None, _text('Only this point, such as "2 V 1 kHz". Repeatable.', "POINT")
]
Use = Annotated[list[str] | None, _text("Give a role to a unit. Repeatable.", "ROLE=UNIT")]
Only = Annotated[
    list[str] | None,
    Option(metavar="FUNCTION", help="Only the sections of this function or name. Repeatable."),
]
Dut = Annotated[
    list[str] | None, _text("A unit under test that is not in the bench file.", "MODEL[@ADDRESS]")
]
Records = Annotated[
    Path, Option(metavar="DIR", envvar="CALRUNNER_RECORDS", help="The records folder.")
]
Yes = Annotated[
    bool,
    Option("--yes", "-y", help="Answer the prompts, but none about hands or danger on hardware."),
]
Reason = Annotated[str, words("Go on past any unmet condition, for this recorded reason.")]
Seed = Annotated[int | None, Option(min=0, metavar="N", help="Seed the random numbers.")]
Speed = Annotated[
    float | None, Option(min=1e-3, metavar="N", help="Run simulated time at N times real time.")
]
Faults = Annotated[
    list[str] | None, _text("Inject a simulated fault. Repeatable.", "KIND[@N][:UNIT]")
]
Trace = Annotated[Path | None, _text("Append the bus conversation to this file.", "FILE")]
Junit = Annotated[Path | None, _text("Write JUnit XML too.", "FILE")]
Annex = Annotated[
    bool | None,
    Option("--annex/--no-annex", help="Each point's budget; by default, up to 25 points."),
]
Customer = Annotated[str, words("The customer's name.")]
Contact = Annotated[str, words("The customer's address.")]
Unit = Annotated[str, words("A description of the unit under test.")]
Serial = Annotated[str, words("Its serial number.")]
Operator = Annotated[str, words("Who does the work.")]
JobNumber = Annotated[str, words("The job number.", "--job")]
Received = Annotated[str, words("When the unit arrived.")]
Condition = Annotated[str, words("Its condition on receipt.")]
Adjusted = Annotated[str, words("What was adjusted, for an as-left run.")]
Due = Annotated[str, words("Its next calibration, if the customer has agreed one.", metavar="DATE")]

RECORDS = Path("records")


def bench_file(bench: str | None, sim: bool) -> Path:
    from calrunner.definitions.loading import find_bench, load_equipment
    from calrunner.safety.lock import claims_folder

    if bench and sim:
        raise InputError("give either --bench or --sim")
    path = find_bench("default" if sim else bench)
    if any(claims_folder().glob("*.json")):
        with suppress(InputError):  # the command itself will say what is wrong with the file
            warn_if_left_live(load_equipment(path, links_only=True))
    return path


def warn_if_left_live(equipment: "Equipment") -> None:
    from calrunner.safety.lock import left_live
    from calrunner.terminal.operator import print_alarm

    if alarm := left_live(equipment):
        with suppress(OSError):
            print_alarm(alarm)


def day(text: str | None) -> date | None:
    from calrunner.parsing.dates import parse_date

    try:
        return parse_date(text) if text else None
    except ValueError as error:
        raise InputError(str(error)) from None


def emit(data: dict[str, Any]) -> None:
    print(json.dumps(data, indent=2, allow_nan=False), flush=True)


def say(text: object) -> None:
    """For people, on standard error, which may have been closed."""
    with suppress(OSError):
        print(visible(str(text)), file=sys.stderr, flush=True)


def show(*lines: object) -> None:
    """For people, on standard output."""
    for line in lines:
        print(visible(str(line)))


@contextmanager
def _warnings_shown() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = lambda message, *_, **__: say(f"Warning: {message}")
        yield


def reported(command: Callable[..., int | None]) -> Callable[..., None]:
    """Turn a command's result, or its error, into a message and an exit status."""

    @wraps(command)
    def run(**arguments: Any) -> None:
        error: CalrunnerError
        with _warnings_shown():
            try:
                status = command(**arguments)
            except CalrunnerError as explained:
                error = explained
            except KeyboardInterrupt:
                error = Stopped("stopped")
            except OSError as failure:
                error = CalrunnerError(str(failure))
            except Exception as bug:
                say(traceback.format_exc())
                error = CalrunnerError(
                    f"internal error, {bug!r}: please report it with the text above"
                )
            else:
                raise typer.Exit(status or 0)
        say(error)
        if arguments.get("as_json"):
            with suppress(OSError):
                emit({"status": "error", "message": str(error), "exit_status": error.exit_status})
        raise typer.Exit(error.exit_status)

    return run

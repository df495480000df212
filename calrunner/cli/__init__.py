"""The command line. Each command imports what it needs when it runs, so that starting is quick."""

import atexit
import gc
import io
import sys
from typing import Annotated

import typer

from calrunner import __version__
from calrunner.cli import bench, lab, records, runs
from calrunner.cli.common import reported
from calrunner.cli.repeats import RepeatWarningCommand

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for _command in (
    *(runs.demo, lab.init, lab.list_, runs.plan, runs.run, runs.resume, bench.serve),
    *(records.report, records.issue, records.verify, records.history, records.recall, records.due),
    *(
        lab.budget,
        bench.identify,
        bench.commission,
        bench.standby,
        bench.sim,
        lab.validate,
        lab.schemas,
    ),
):
    app.command(_command.__name__.rstrip("_"), cls=RepeatWarningCommand)(reported(_command))


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"calrunner {__version__}")
        raise typer.Exit


@app.callback()
def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show it.")
    ] = False,
) -> None:
    """Run calibrations from YAML procedures, with GUM uncertainty and certificates.

    Exit status: 0 done, 1 a point did not pass, 2 bad input, 3 any other failure, 130 stopped.
    """


def main() -> None:
    # Most of a short command is spent importing, and most of that in needless collections.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # A Windows code page has no Ω, and a stray byte must not end a run.
    for stream in (sys.stdin, sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            errors = "surrogateescape" if stream is sys.stdin else "replace"
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors=errors)
    # On Windows, Typer would expand ?, * and ~ in a serial number or a name as if it were a path.
    app(prog_name="calrunner", windows_expand_args=False)

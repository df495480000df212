"""Ask for a run's reports, as a user does."""

from typer.testing import CliRunner

import calrunner
from calrunner.cli import app
from trial.outcome import Run, Terminal

_QUICK_FORMATS = ("json", "csv", "junit", "dcc")
_SLOW_FORMATS = ("dcc-tables", "dcc-points", "xlsx", "pdf")


def add_reports(run: Run) -> None:
    folder = run.result["folder"]
    record = calrunner.open_record(folder)
    formats = _QUICK_FORMATS + _SLOW_FORMATS if run.job.has_slow_reports else _QUICK_FORMATS
    for format in formats:
        try:
            run.reports[format] = record.report(format)
        except calrunner.InputError:
            if run.result["points"]:  # a certificate of nothing may well be refused
                raise
    if run.job.has_slow_reports and run.result["status"] == "complete":
        # To resume a complete run measures nothing: it prints and exits as the run did.
        printed = CliRunner().invoke(app, ["resume", folder], catch_exceptions=False)
        run.terminal = Terminal(printed.stdout, printed.exit_code)

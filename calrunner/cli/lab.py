"""init, list, budget, validate and schemas."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from calrunner.cli import common as c
from calrunner.errors import InputError


def init(
    folder: Annotated[Path, Argument(metavar="[DIR]")] = Path(), as_json: c.Json = False
) -> None:
    """Make a lab folder, with a bench file to fill in."""
    from calrunner.lab.folder import make_lab

    bench = make_lab(folder)
    if as_json:
        c.emit({"bench": str(bench)})
    else:
        print(f"Fill in {bench}. Then, in that folder:")
        print("  calrunner identify\n  calrunner commission\n  calrunner run multimeter --dut 87V")


def list_(bench: c.Bench = None, sim: c.Sim = False, as_json: c.Json = False) -> None:
    """List the procedures, instruments and benches that can be found."""
    from calrunner.definitions.catalog import Catalog, contents
    from calrunner.definitions.loading import catalog_for
    from calrunner.reports import terminal

    listing = contents(
        catalog_for(c.bench_file(bench, sim)) if bench or sim else Catalog((Path(),))
    )
    if as_json:
        return c.emit(listing)
    out = terminal.console()
    for kind, entries in listing.items():
        rows = []
        for entry in entries:
            origin = "" if entry["origin"] == "shipped" else entry["origin"]
            rows.append([entry["name"], entry["title"], origin])
        terminal.print_table(out, terminal.table((kind.title(), "", "The lab's own"), rows))
        out.print()
    return None


def budget(
    file: Annotated[Path, Argument(help="A budget file.")],
    monte_carlo: Annotated[bool, Option("--monte-carlo", help="Also propagate by trials.")] = False,
    trials: Annotated[
        str | None, Option(metavar="N|adaptive", help="How many; 1000000 if not given.")
    ] = None,
    seed: c.Seed = None,
    relative: Annotated[bool, Option("--relative", help="Show it in relative terms.")] = False,
    pdf: Annotated[Path | None, Option(metavar="FILE", help="Write it as a PDF too.")] = None,
    as_json: c.Json = False,
) -> None:
    """Evaluate a budget file."""
    from calrunner.evaluation.budgets import load_budget
    from calrunner.uncertainty.monte_carlo import SEED

    loaded, sampled = load_budget(file), None
    if monte_carlo or trials or seed is not None:
        sampled = loaded.monte_carlo(_count(trials), SEED if seed is None else seed)
    result, source = loaded._with(sampled), loaded._file
    title = source.title or file.name
    relative = relative or source.relative
    if pdf:
        from calrunner.records.files import write_file
        from calrunner.reports.pdf import budget_pdf

        write_file(pdf, budget_pdf(result, title, source.model, relative))
    if as_json:
        c.emit(
            {key: value for key, value in result.as_json().items() if key != "monte_carlo" or value}
        )
    else:
        from calrunner.reports import terminal

        out = terminal.console()
        out.print(title, style="bold")
        out.print(*source.model, "", sep="\n")
        terminal.print_budget(out, result, relative)


def _count(trials: str | None) -> int | None:
    from calrunner.uncertainty.monte_carlo import TRIALS

    if trials in (None, "adaptive"):
        return None if trials else TRIALS
    try:
        return int(float(str(trials)))
    except (ValueError, OverflowError):
        raise InputError(f"--trials {trials}: expected a number, or adaptive") from None


def validate(
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE", help="Else validation-DATE.md.")
    ] = None,
    as_json: c.Json = False,
) -> int:
    """Run the published examples here, and write a dated report."""
    from calrunner.clock import SystemClock
    from calrunner.lab import validation
    from calrunner.records.files import write_file

    now, checks = SystemClock().now(), validation.checks()
    output = output or Path(f"validation-{now:%Y-%m-%d}.md")
    write_file(output, validation.report(checks, now).encode())
    failed = [check for check in checks if not check.passed]
    for check in failed:
        c.say(f"FAILED {check.example}: {check.figure} is {check.computed}, not {check.expected}")
    if as_json:
        c.emit({"report": str(output), "checked": len(checks), "failed": len(failed)})
    else:
        print(f"{len(checks) - len(failed)} of {len(checks)} figures agree. Report:\n{output}")
    return 3 if failed else 0


def schemas(
    folder: Annotated[Path, Argument(metavar="[DIR]")] = Path("schemas"), as_json: c.Json = False
) -> None:
    """Write the JSON Schemas of the files, for an editor."""
    from calrunner.lab.schemas import write_schemas

    paths = list(map(str, write_schemas(folder)))
    if as_json:
        c.emit({"schemas": paths})
    else:
        print(*paths, sep="\n")

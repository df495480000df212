"""Typeset with Typst. All text reaches a template as data, so none of it can become markup."""

import json
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

from calrunner import __version__
from calrunner.errors import InputError, InputWarning
from calrunner.notation import power_for, symbol, visible
from calrunner.planned.run_plan import RunPlan
from calrunner.records.history import Drift
from calrunner.records.record import RunRecord
from calrunner.reports import certificate, fonts, wording
from calrunner.uncertainty.result import Result

TEMPLATES = Path(__file__).with_name("templates")


def certificate_pdf(
    record: RunRecord,
    annex: bool | None = None,
    template: Path | None = None,
    is_reprint: bool = False,
) -> bytes:
    """With the logo and template that the run kept, unless another template is given."""
    kept = {
        name: record.folder / attachment.file for name, attachment in record.start.lab_files.items()
    }
    data = certificate.content(record, annex)
    if is_reprint and record.issue:  # under this key, a lab's own template shows it too
        data["amendment"] = f"{wording.REPRINT} {data['amendment']}".strip()
    files = {}
    data["logo"] = kept["logo"].name if "logo" in kept else None
    if "logo" in kept:
        files[kept["logo"].name] = _read(kept["logo"])
    if template := template or kept.get("template"):
        for _, run in record.runs:
            require_complete(str(template), _read(template), run.plan)
    return typeset(template or TEMPLATES / "certificate.typ", data, files)


def require_complete(name: str, template: bytes, plan: RunPlan) -> None:
    """A template from before there were sections would hide what they add."""
    needed = {
        "checks": plan.checks,
        "not_covered": plan.reports_by_section and plan.not_covered,
    }
    for key in (key for key, is_needed in needed.items() if is_needed):
        if not re.search(rf'[."]{key}\b'.encode(), template):
            raise InputError(
                f"{name}: this template would hide the run's '{key}'. Add them, as in "
                f"{TEMPLATES / 'certificate.typ'}, or use that one"
            )


def budget_pdf(result: Result, title: str, model: Sequence[str], relative: bool) -> bytes:
    heading = {"title": title, "model": list(model), "software": f"calrunner {__version__}"}
    data = certificate.budget_content(result, relative) | heading | {"warnings": result.warnings}
    return typeset(TEMPLATES / "budget.typ", data)


def drift_plot(title: str, drifts: Sequence[Drift], format: Literal["pdf", "svg", "png"]) -> bytes:
    charts = []
    for drift in drifts:
        results = drift.results
        limit = results[-1].tolerance
        power = power_for(
            limit or max(abs(result.value) + result.U for result in results), drift.unit
        )
        marks = [
            {
                "label": result.began[:10] + (" as left" if result.as_left else ""),
                "y": result.value / 10**power,
                "U": result.U / 10**power,
                "verdict": result.verdict or "",
            }
            for result in results
        ]
        name = ", in ".join(filter(None, (drift.label, symbol(drift.unit, power))))
        charts.append(certificate.chart(name, marks, limit / 10**power if limit else None))
    simulated = any(result.simulated for drift in drifts for result in drift.results)
    data = {"title": title, "charts": charts, "simulated": wording.SIMULATED if simulated else None}
    return typeset(TEMPLATES / "drift.typ", data | {"paged": format == "pdf"}, format=format)


def typeset(
    template: Path,
    data: dict[str, Any],
    files: dict[str, bytes] | None = None,
    format: Literal["pdf", "svg", "png"] = "pdf",
) -> bytes:
    import typst

    text = json.dumps(_visible(data), ensure_ascii=False)
    if lacking := fonts.unprintable(text):
        warnings.warn(fonts.font_warning(lacking), InputWarning, stacklevel=1)
        text = text.translate(
            {ord(character): f"[U+{ord(character):04X}]" for character in lacking}
        )
    sources = {"main.typ": _read(template), "parts.typ": _read(TEMPLATES / "parts.typ")}
    sources |= {"data.json": text.encode(errors="replace"), **(files or {})}
    # A folder of its own is all that the template can read.
    with TemporaryDirectory() as folder:
        for name, content in sources.items():
            (Path(folder) / name).write_bytes(content)
        is_plain = template.parent == TEMPLATES and not fonts.needs_other_fonts(text)
        try:
            made = typst.compile(f"{folder}/main.typ", format=format, ignore_system_fonts=is_plain)
        except typst.TypstError as error:
            line = re.search(r"main\.typ:(\d+)", error.diagnostic)
            raise InputError(
                f"{template}{f':{line[1]}' if line else ''}: {error.message}"
            ) from None
    assert isinstance(made, bytes)
    return made


def _visible(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _visible(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_visible(value) for value in data]
    return visible(data) if isinstance(data, str) else data


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None

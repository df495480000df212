"""Turn a draft into a numbered certificate, and a later change into an amendment."""

import json
import re
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Any

from calrunner.errors import InputError
from calrunner.records.attempts import figures
from calrunner.records.job import LABELS, Job, missing, overlaid
from calrunner.records.journal import Journal, write_file
from calrunner.records.record import Evaluation
from calrunner.records.store import REGISTER
from calrunner.records.verification import SEALS, verify


def issue(
    folder: Path, by: str, now: datetime, changes: Job, amend: str = "", partial: bool = False
) -> Evaluation:
    """`amend` is the reason for replacing a certificate; `partial` allows missing points."""
    by, amend = by.strip(), amend.strip()
    if problems := verify(folder).problems:
        raise InputError("\n".join([*problems, "A record that fails 'verify' cannot be issued."]))
    with Journal(folder) as journal:
        record = Evaluation(folder, journal.entries)
        old, job = record.job, overlaid(record.job, changes)
        earlier = record.of_kind("issue")
        if obstacles := _obstacles(record, job, by, amend, partial):
            raise InputError(f"{record.run} cannot be issued: " + "; ".join(obstacles))
        results = [figures(point) for point in record.points]
        # A simulated run's clock may stand ahead of the real one.
        time = max(now, record.ended).isoformat(timespec="milliseconds")
        if changed := {key: value for key, value in vars(job).items() if value != vars(old)[key]}:
            journal.write(
                "job", time, by, old={key: vars(old)[key] for key in changed}, new=changed
            )
        number = _claim_number(record, time[:4])
        entry = journal.write(
            "issue",
            time,
            by,
            number=number,
            amends=earlier[-1]["number"] if earlier else None,
            reason=amend,
            results=results,
        )
        seal = {"number": number, "run": record.run, "lines": entry["n"], "hash": entry["hash"]}
        for place in (folder / SEALS, folder.parent / REGISTER):
            write_file(place / f"{number}.json", _as_bytes(seal))
        return Evaluation(folder, journal.entries)


def _obstacles(record: Evaluation, job: Job, by: str, amend: str, partial: bool) -> list[str]:
    lab, earlier = record.definitions.equipment.bench.lab, record.of_kind("issue")
    found = [f"{LABELS[key].lower()} is missing (--{key})" for key in missing(job)]
    if not by:
        found.append("it needs the name of whoever authorises it (--by)")
    if not lab.address:
        found.append("the bench file gave no address for the lab")
    if not record.results:
        found.append("no point was finished")
    elif record.status != "complete" and not partial:
        found.append(
            f"the run is not complete ({record.status}): resume it, or give --partial "
            "for a certificate that says so"
        )
    if earlier and not amend:
        found.append(f"it has been issued as {earlier[-1]['number']}: give --amend REASON")
    if amend and not earlier:
        found.append("there is no certificate to amend")
    return found


def _claim_number(record: Evaluation, year: str) -> str:
    """Creating a file that must not exist is atomic, also on a network share."""
    lab = record.definitions.equipment.bench.lab
    prefix = f"{'SIM-' if record.simulated else ''}{lab.certificate_prefix}{year}-"
    register = record.folder.parent / REGISTER
    register.mkdir(exist_ok=True)
    pattern = re.compile(rf"{re.escape(prefix)}(\d+)\.json")
    used = [int(match[1]) for file in register.iterdir() if (match := pattern.fullmatch(file.name))]
    for serial in count(max(used, default=0) + 1):
        number = f"{prefix}{serial:04d}"
        try:
            with (register / f"{number}.json").open("xb") as claim:
                claim.write(_as_bytes({"number": number, "run": record.run}))
        except FileExistsError:
            continue
        break
    return number


def _as_bytes(seal: dict[str, Any]) -> bytes:
    return json.dumps(seal, indent=2).encode() + b"\n"

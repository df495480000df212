"""Run a procedure on a simulated bench, with nothing on the screen."""

import json

from calrunner.definitions.loading import find_bench
from calrunner.jobs import runs
from calrunner.jobs.bench_work import Options
from calrunner.running.operator import Nobody


def run(procedure, points, folder, simulation=None, bench="default", **changes):
    bench = find_bench(bench)
    if simulation:
        bench = folder / "drawn.yaml"
        bench.write_text(json.dumps({"like": "published", "simulation": simulation} | changes))
    request, options = runs.Request(procedure, bench, points), Options(folder / "records", yes=True)
    record = runs.start(request, options, lambda *_: Nobody(), ask_job=False)
    if record.status != "complete":
        raise RuntimeError(record.end.cause)
    return record

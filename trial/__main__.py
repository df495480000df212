"""python dev.py trial N: judge N more jobs, and shrink one for each clause that is broken."""

import argparse
import secrets
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from trial.drawing import draw_job
from trial.job import Job
from trial.judging import Tally, judge, judge_seed
from trial.shrinking import shrink

FAILURES = Path("trial-failures")


def main() -> int:
    parser = argparse.ArgumentParser(prog="python dev.py trial")
    parser.add_argument("jobs", help="how many, or the folder of a shrunk job to judge again")
    parser.add_argument("--seed", type=int, help="of the first job; a new one if not given")
    parser.add_argument("--no-shrink", action="store_true", help="only list the failures")
    arguments = parser.parse_args()
    if not arguments.jobs.isdecimal():
        judgement = judge(Job.load(Path(arguments.jobs)))
        print(judgement.ending, judgement.refusal)
        for breach in judgement.breaches:
            print(f"{breach.clause}: {breach.text}")
        return int(bool(judgement.breaches))
    first = secrets.randbelow(10**9) if arguments.seed is None else arguments.seed
    print(f"Seeds from {first}", flush=True)
    tally = Tally()
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        for judgement in pool.map(judge_seed, range(first, first + int(arguments.jobs))):
            tally.add(judgement)
            for breach in judgement.breaches:
                print(f"seed {judgement.seed}, {breach.clause}: {breach.text}", flush=True)
    print("\n".join(tally.lines()))
    seeds = {b.clause: each.seed for each in reversed(tally.broken) for b in each.breaches}
    for clause, seed in seeds.items():
        if not arguments.no_shrink:
            print(f"{clause}: the smallest job is in {save_shrunk(seed, clause)}", flush=True)
    return int(bool(tally.broken))


def save_shrunk(seed: int, clause: str) -> Path:
    def still_breaks(job: Job) -> bool:
        return any(breach.clause == clause for breach in judge(job).breaches)

    folder = FAILURES / f"{seed}-{clause.replace(' ', '-')}"
    shrink(draw_job(seed), still_breaks).save(folder)
    return folder


if __name__ == "__main__":
    sys.exit(main())

"""Compares the library with an independent solution on seeded random problems.

Exits with 1 if an answer is over twice its tolerance, if more than 0.2% are over it at all, or if
more than 1% of the problems that have an answer fail or miss.
"""

import argparse
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pprint import pprint

import numpy as np
from draw import FIRST_SPHERE, heading
from judge import Outcome, judge
from problem import Kind

from reference import Reference, reference_of

MOST_OVER = 0.002
MOST_UNANSWERED = 0.01


@dataclass(frozen=True)
class Record:
    seed: int
    row: str
    summary: str
    outcome: Outcome
    detail: str
    in_doubt: bool
    reference_seconds: float
    library_seconds: float


def _summary(reference: Reference) -> str:
    problem = reference.problem
    words = [f"system of {problem.groups}" if problem.is_system else "solver"]
    if problem.geometry == "sphere":
        words.append(f"r from {problem.edges[0]:.2g} to {problem.edges[-1]:.2g}")
    if stepping := problem.stepping:
        words.append(f"{stepping.steps} x {stepping.integrator} {stepping.dt:.1e}")
    else:
        words.append(f"tol {problem.tolerance:.0e}")
    if problem.target_k:
        words.append(f"1-k {1 - problem.target_k:.1e}")
    if any(light.cosine for side in problem.sides for light in side.lights):
        words.append("beam")
    if problem.empty_groups:
        words.append("empty group")
    if any(material.scatter[0].min() < 0 for material in problem.materials):
        words.append("negative scatter")
    return ", ".join(words)


def run(seed: int) -> Record:
    start = time.process_time()
    try:
        reference = reference_of(seed)
        middle = time.process_time()
        verdict = judge(reference)
    except Exception as error:
        error.add_note(f"at seed {seed}")
        raise
    return Record(
        seed=seed,
        row=" ".join(heading(seed)),
        summary=_summary(reference),
        outcome=verdict.outcome,
        detail=verdict.detail,
        in_doubt=verdict.in_doubt,
        reference_seconds=middle - start,
        library_seconds=time.process_time() - middle,
    )


def show(seed: int) -> None:
    reference = reference_of(seed)
    verdict = judge(reference)
    with np.printoptions(precision=17, linewidth=100, threshold=sys.maxsize):
        pprint(reference.problem, width=100)
    if reference.problem.stepping:
        print(f"The stage's k, with N and N - 1: {reference.stage_k}")
    answers = {
        "The reference": reference.answer,
        "The library": verdict.answer,
        "The library, at a tighter tolerance": verdict.tight_answer,
    }
    with np.printoptions(precision=11, linewidth=100, threshold=sys.maxsize):
        for title, answer in answers.items():
            for name, values in answer.quantities().items() if answer else ():
                if values.size:
                    print(f"{title}, {name}:\n{values.astype(float)}")
    print(f"{verdict.outcome}: {verdict.detail}")


def print_table(records: list[Record]) -> None:
    columns = ["problems", *Outcome, "in doubt", "reference s", "library s"]
    print(f"\n{'':15}" + "".join(f"{title:>12}" for title in columns))
    for row in [*sorted({record.row for record in records}), "all"]:
        own = [record for record in records if row in (record.row, "all")]
        counts = Counter(record.outcome for record in own)
        cells = [len(own), *(counts[outcome] for outcome in Outcome), sum(r.in_doubt for r in own)]
        seconds = sum(r.reference_seconds for r in own), sum(r.library_seconds for r in own)
        print(
            f"{row:15}" + "".join([*(f"{n:12}" for n in cells), *(f"{s:12.1f}" for s in seconds)])
        )


def meets_targets(records: list[Record]) -> bool:
    counts = Counter(record.outcome for record in records)
    answerable = len(records) - counts[Outcome.REFUSED]
    targets = [
        ("over twice", counts[Outcome.OVER_TWICE], 0),
        ("over", counts[Outcome.OVER] + counts[Outcome.OVER_TWICE], MOST_OVER * len(records)),
        (
            "failed or missed",
            counts[Outcome.FAILED] + counts[Outcome.MISSED],
            MOST_UNANSWERED * answerable,
        ),
    ]
    for name, count, most in targets:
        print(f"{'ok' if count <= most else 'FAILED'}: {count} {name}, of at most {int(most)}")
    return all(count <= most for _, count, most in targets)


def _seeds(text: str) -> list[int]:
    seeds: list[int] = []
    for part in text.split(","):
        first, _, end = part.partition(":")
        seeds += range(int(first), int(end or int(first) + 1))
    return seeds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--seeds",
        type=_seeds,
        default="0:20000",
        help=f"as in 0:500,731; spheres from {FIRST_SPHERE}",
    )
    parser.add_argument("--kind", choices=[str(kind) for kind in Kind])
    parser.add_argument("--closure", choices=["linear", "kershaw"])
    parser.add_argument("--jobs", type=int, default=1, help="how many processes")
    parser.add_argument("--slow", type=float, default=2, help="also list seeds that take these s")
    parser.add_argument("--show", type=int, metavar="SEED", help="print a problem and its answers")
    options = parser.parse_args()
    if options.show is not None:
        show(options.show)
        return 0
    seeds = [
        seed
        for seed in options.seeds
        if options.kind in (None, heading(seed)[0]) and options.closure in (None, heading(seed)[1])
    ]
    if not seeds:
        parser.error("none of these seeds has that kind and closure")
    records = []
    with ProcessPoolExecutor(options.jobs) as pool:
        for record in pool.map(run, seeds, chunksize=10) if options.jobs > 1 else map(run, seeds):
            records.append(record)
            is_good = record.outcome in (Outcome.WITHIN, Outcome.REFUSED)
            if not is_good or record.library_seconds > options.slow:
                print(
                    f"{record.seed} {record.row} ({record.summary}) {record.outcome.upper()} "
                    f"in {record.library_seconds:.3f} s: {record.detail}",
                    flush=True,
                )
    print_table(records)
    return 0 if meets_targets(records) else 1


if __name__ == "__main__":
    sys.exit(main())

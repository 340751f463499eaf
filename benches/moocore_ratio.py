"""Time masks and ranks beside moocore, check that they agree, and print the ratios.

Usage: python benches/moocore_ratio.py [--rows N...] [--dims D...] [--limit SECONDS]

Times are CPU times, conversions included. It needs a system with `fork`.
"""

import argparse
import itertools
import multiprocessing
import signal
import statistics
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any, TypeAlias

import moocore
import numpy as np
from numpy.typing import NDArray

import downset

Table: TypeAlias = NDArray[np.float64]
Function: TypeAlias = Callable[[Table], NDArray[Any]]
Timing: TypeAlias = tuple[float, NDArray[Any]]

# Small tables are timed in turns, so that the processor cannot learn the branches of one.
ROWS_A_ROUND = 10_000
SECONDS_A_CELL = 0.05


def draw(shape: str, rows: int, dim: int) -> list[Table]:
    rng = np.random.default_rng([rows, dim])
    size = (max(1, ROWS_A_ROUND // rows), rows, dim)
    if shape == "uniform":
        return list(rng.random(size))
    points = abs(rng.standard_normal(size))
    return list(points / np.linalg.norm(points, axis=2, keepdims=True))


def best_time(function: Function, tables: list[Table]) -> Timing:
    """The seconds for one table in the best round, and the result for the last."""
    rounds: list[float] = []
    while sum(rounds) < SECONDS_A_CELL:
        start = time.thread_time()
        results = [function(table) for table in tables]
        rounds.append(time.thread_time() - start)
    return min(rounds) / len(tables), results[-1]


def time_within(limit: float, function: Function, tables: list[Table]) -> Timing | None:
    """`best_time` in a child process, which is cut off after `limit` seconds."""

    def child(pipe: Connection) -> None:
        signal.setitimer(signal.ITIMER_PROF, limit)
        timing = best_time(function, tables)
        signal.setitimer(signal.ITIMER_PROF, 0)
        pipe.send(timing)

    reader, writer = multiprocessing.Pipe(duplex=False)
    process = multiprocessing.get_context("fork").Process(target=child, args=(writer,))
    process.start()
    writer.close()
    try:
        timing: Timing | None = reader.recv()
    except EOFError:
        timing = None
    process.join()
    assert timing or process.exitcode == -signal.SIGPROF, "the child failed"
    return timing


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[200, 1000, 10**4, 10**5, 10**6])
    parser.add_argument("--dims", type=int, nargs="+", default=[2, 3, 4, 6, 10])
    parser.add_argument("--limit", type=float, default=3, help="moocore's least time allowance")
    parser.add_argument("--factor", type=float, default=4, help="and that in multiples of ours")
    args = parser.parse_args()

    print("function\tshape\tdim\trows\tours (ms)\tmoocore (ms)\tratio")
    ratios = []
    names = ["is_nondominated", "pareto_rank"]
    for shape, dim, rows in itertools.product(["uniform", "sphere"], args.dims, args.rows):
        tables = draw(shape, rows, dim)
        for name in names:
            ours, result = best_time(getattr(downset, name), tables)
            limit = max(args.limit, args.factor * ours * len(tables))
            peer = time_within(limit, getattr(moocore, name), tables)
            assert peer is None or np.array_equal(peer[1], result), "the results differ"
            theirs, bound = (peer[0], "") if peer else (limit / len(tables), ">")
            ratios.append(theirs / ours)
            times = f"{ours * 1e3:.4g}\t{bound}{theirs * 1e3:.4g}\t{bound}{ratios[-1]:.1f}"
            print(f"{name}\t{shape}\t{dim}\t{rows}\t{times}", flush=True)
    print(f"geometric mean {statistics.geometric_mean(ratios):.1f}, least {min(ratios):.1f}")


if __name__ == "__main__":
    main()

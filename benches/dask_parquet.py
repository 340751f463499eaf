"""Time `filter_dominated` on Parquet files that are many times a Dask worker's memory limit.

Usage: python benches/dask_parquet.py [--limit MEGABYTES] [--factor N]

It writes the files to a temporary folder, starts two worker processes on this machine, and checks
the result against the files read one after another. It needs a Unix system.
"""

import argparse
import resource
import tempfile
import time
from pathlib import Path

import dask.dataframe as dd
import numpy as np
import pandas as pd
from distributed import Client, LocalCluster

import downset

MAXIMISE = {"cost": False, "time": False, "gain": True}
ROWS_A_FILE = 250_000


def write(folder: Path, least_bytes: int) -> tuple[int, int, list[int]]:
    """The number of rows and of bytes written, and the numbers of the rows on the front."""
    rng = np.random.default_rng(1)
    archive: downset.Archive[int] = downset.Archive(MAXIMISE)
    rows = size = 0
    while size < least_bytes:
        frame = pd.DataFrame({name: rng.random(ROWS_A_FILE) for name in [*MAXIMISE, "setting"]})
        frame["row"] = numbers = range(rows, rows + ROWS_A_FILE)
        archive.update(frame, numbers)
        path = folder / f"{rows:012}.parquet"
        frame.to_parquet(path, compression=None, use_dictionary=False)
        rows, size = rows + ROWS_A_FILE, size + path.stat().st_size
    return rows, size, [row for _, row in archive]


def usage() -> tuple[float, float]:
    """This process's CPU seconds, and on Linux its peak memory in megabytes."""
    used = resource.getrusage(resource.RUSAGE_SELF)
    return used.ru_utime + used.ru_stime, used.ru_maxrss * 1024 / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=int, default=400, help="a worker's memory, in megabytes")
    parser.add_argument("--factor", type=int, default=10, help="the files' size, in such limits")
    args = parser.parse_args()

    with (
        tempfile.TemporaryDirectory() as folder,
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            memory_limit=args.limit * 10**6,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        Client(cluster) as client,
    ):
        rows, size, expected = write(Path(folder), args.limit * args.factor * 10**6)
        before, began = client.run(usage), time.perf_counter()
        front = downset.filter_dominated(dd.read_parquet(folder), maximise=MAXIMISE).compute()
        seconds, after = time.perf_counter() - began, client.run(usage)

    assert front["row"].tolist() == expected, "the fronts differ"
    assert before.keys() == after.keys(), "a worker was restarted"
    print(f"{rows} rows, {size / 1e9:.2f} GB, a front of {len(front)}, {seconds:.1f} s")
    for worker, (cpu, peak) in after.items():
        print(f"a worker: {cpu - before[worker][0]:.1f} s of CPU, at most {peak:.0f} MB")


if __name__ == "__main__":
    main()

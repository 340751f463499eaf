import os
import subprocess
import sys

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

from downset import Archive, filter_dominated, is_nondominated, pareto_rank

BY_NAME = {"gain": True, "cost": False, "time": False}


def trials(seed, rows):
    """Full of ties and gaps, with an index that repeats and is not sorted."""
    rng = np.random.default_rng(seed)
    cost, time = rng.integers(0, 4, (2, rows))
    gain = np.where(rng.random(rows) < 0.1, np.nan, cost + time - rng.integers(0, 3, rows))
    columns = {"row": range(rows), "cost": cost + 2**60, "time": time, "gain": gain}
    return pd.DataFrame(columns, rng.integers(0, 50, rows))


def split(frame, partitions):
    """Some of the partitions are empty, the first among them."""
    cuts = [0, 0, *sorted(np.random.default_rng(0).integers(0, len(frame) + 1, partitions))]
    parts = [frame.iloc[start:end] for start, end in zip(cuts, [*cuts[1:], None], strict=True)]
    return dd.from_delayed([dask.delayed(part) for part in parts], meta=frame.iloc[:0])


def check(lazy, frame, **options):
    front = filter_dominated(lazy, **options)
    assert isinstance(front, dd.DataFrame)
    pd.testing.assert_frame_equal(front.compute(), filter_dominated(frame, **options))


@pytest.fixture
def in_this_thread():
    with dask.config.set(scheduler="synchronous"):
        yield


@pytest.mark.parametrize(("rows", "partitions"), [(0, 3), (5, 0), (40, 7), (300, 70)])
@pytest.mark.parametrize("keep_weakly", [False, True])
def test_the_rows_are_those_of_the_table_in_memory(in_this_thread, rows, partitions, keep_weakly):
    frame = trials(rows, rows)
    options = {"keep_weakly": keep_weakly, "missing": "skip"}
    check(split(frame, partitions), frame, maximise=BY_NAME, **options)
    frame = frame.drop(columns="row")
    check(split(frame, partitions), frame, maximise=[False, False, True], **options)


def test_later_steps_see_the_front_and_not_the_table(in_this_thread):
    frame = trials(1, 200).reset_index(drop=True)
    options = {"maximise": pd.Series(BY_NAME), "missing": "skip"}
    lazy = filter_dominated(dd.from_pandas(frame, npartitions=20), **options)
    front = filter_dominated(frame, **options)
    assert len(lazy) == len(front)
    assert lazy["row"].compute().equals(front["row"])
    assert lazy[lazy.row > 20].compute().equals(front[front.row > 20])
    assert lazy.head(3).equals(front.head(3))


def test_nothing_is_read_until_it_is_computed(in_this_thread):
    read = []

    def part(number):
        read.append(number)
        return pd.DataFrame({"cost": [1.0, np.nan if number == 2 else 2.0]})

    lazy = dd.from_map(part, range(3), meta={"cost": float})
    with pytest.raises(ValueError, match="'price'"):
        filter_dominated(lazy, maximise={"price": False})
    with pytest.raises(ValueError, match="2 flags"):
        filter_dominated(lazy, maximise=[False, True])
    for function in is_nondominated, pareto_rank, Archive().update:
        with pytest.raises(TypeError, match="Dask.*filter_dominated"):
            function(lazy)
    front = filter_dominated(lazy)
    assert not read
    with pytest.raises(ValueError, match="partition 2: NaN .* row 1, column 0"):
        front.compute()


def test_parquet_files_on_two_worker_processes(tmp_path):
    frame = trials(2, 3000).reset_index(drop=True)
    dd.from_pandas(frame, npartitions=20).to_parquet(tmp_path)
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            dashboard_address=None,
            # The scheduler serves its health page in any case, by default on a fixed port.
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        Client(cluster) as client,
    ):
        assert len(set(client.run(os.getpid).values()) - {os.getpid()}) == 2
        for keep_weakly in False, True:
            options = {"maximise": BY_NAME, "keep_weakly": keep_weakly, "missing": "skip"}
            check(dd.read_parquet(tmp_path), frame, **options)
            check(split(frame, 12), frame, **options)


def test_the_package_imports_no_library_of_frames():
    program = "import downset, sys; downset.filter_dominated([[1]]); print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "numpy" in modules
    assert {"dask", "pandas", "polars", "pyarrow"}.isdisjoint(modules)

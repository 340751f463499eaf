import sys
import threading
import time
import tracemalloc
from collections import deque
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from downset import filter_dominated, is_nondominated, pareto_rank

TRIALS = [[10, 7], [12, 6], [10, 7], [20, 9]]
MIXED = [False, True]


def brute_force_ranks(points, maximise):
    points = np.where(maximise, -points, points)
    at_most = (points[:, None] <= points[None]).all(axis=2)
    dominates = at_most & ~at_most.T
    ranks, left = np.zeros(len(points), int), np.ones(len(points), bool)
    while left.any():
        left &= dominates[left].any(axis=0)
        ranks += left
    return ranks


def tables(seed, count, most_rows):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        rows, dim, values = rng.integers(1, most_rows), rng.integers(1, 9), rng.choice([1, 3, 50])
        points = rng.integers(-values, values + 1, (rows, dim)) * rng.choice([-0.5, 0.5], (rows, 1))
        maximise = rng.random(dim) < 0.5
        if rng.random() < 0.3:
            points[:, 0] = -points[:, 1:].sum(axis=1)
            maximise[:] = False
        yield points, maximise.tolist()


def test_tables_full_of_ties_agree_with_brute_force():
    for points, maximise in tables(1, 150, 250):
        points[points > 20] *= np.inf
        ranks = brute_force_ranks(points, maximise)
        first = ~np.tril((points[:, None] == points[None]).all(axis=2), -1).any(axis=1)
        assert np.array_equal(pareto_rank(points, maximise=maximise), ranks)
        weakly = is_nondominated(points, maximise=maximise, keep_weakly=True)
        assert np.array_equal(weakly, ranks == 0)
        kept = filter_dominated(points, maximise=maximise)
        assert np.array_equal(kept, points[(ranks == 0) & first])


def test_tables_full_of_ties_agree_with_moocore():
    moocore = pytest.importorskip("moocore")
    for points, maximise in [*tables(2, 200, 300), *tables(3, 20, 6000)]:
        if len(maximise) == 1:
            # Given `[False]`, moocore 0.3.2 ranks a single column from its largest value.
            [maximise] = maximise
        ranks = moocore.pareto_rank(points, maximise=maximise)
        assert np.array_equal(pareto_rank(points, maximise=maximise), ranks)
        for keep_weakly in False, True:
            options = {"maximise": maximise, "keep_weakly": keep_weakly}
            mask = moocore.is_nondominated(points, **options)
            assert np.array_equal(is_nondominated(points, **options), mask)


@pytest.mark.parametrize("dtype", [*"bBhHiIlLqQefdgO", ">f8", ">i2", "m8[s]", "M8[D]"])
def test_every_type_and_layout(dtype):
    array = np.array(TRIALS).astype(dtype)
    read_only = array.copy()
    read_only.flags.writeable = False
    layouts = [
        read_only,
        np.asfortranarray(array),
        array.repeat(2, axis=0).repeat(3, axis=1)[::2, ::3],
        array[::-1, ::-1].copy()[::-1, ::-1],
        np.ma.masked_array(array),
    ]
    if dtype != "O":
        unaligned = np.frombuffer(b"\0" + array.tobytes(), dtype, offset=1)
        layouts.append(unaligned.reshape(array.shape))
    for points in layouts:
        assert pareto_rank(points, maximise=MIXED).tolist() == [0, 1, 0, 0]
        assert filter_dominated(points, maximise=MIXED).dtype == array.dtype


def test_results_have_the_types_of_moocore():
    assert is_nondominated(np.eye(2, dtype=bool)).dtype == bool
    assert pareto_rank(np.broadcast_to(1.0, (3, 2))).dtype == np.int32
    for empty in [], np.empty((0, 3)), pd.DataFrame({"a": [1], "b": [0.5]})[:0]:
        assert is_nondominated(empty).shape == pareto_rank(empty, maximise=True).shape == (0,)
        assert len(filter_dominated(empty)) == 0


@pytest.mark.parametrize("maximise", [True, 1, np.True_, [True], [1], (1, 1), np.ones(2, bool)])
def test_forms_of_maximise(maximise):
    assert pareto_rank([[1, 2], [2, 3]], maximise=maximise).tolist() == [1, 0]


@pytest.mark.parametrize("big", [2**53, 2**63 - 1, 2**64 - 2, 10**400, -(2**53) - 1])
def test_large_integers_are_exact(big):
    rows = [[big + 1, 0.5], [big, 0.5]]
    assert pareto_rank(rows).tolist() == pareto_rank(deque(rows)).tolist() == [1, 0]
    assert filter_dominated(rows).tolist() == [[big, 0.5]]
    column = pd.Series([big + 1, big], dtype=object if big > 2**64 else None)
    assert pareto_rank(pd.DataFrame({"a": column, "b": 0.5})).tolist() == [1, 0]


def test_categories_of_different_types_are_exact():
    frame = pd.DataFrame({"a": [2**53 + 1, 2**53], "b": 0.5}).astype("category")
    assert pareto_rank(frame).tolist() == [1, 0]


def test_other_real_numbers_are_exact():
    assert pareto_rank([[Fraction(1, 3)], [1 / 3], [Decimal("0.5")]]).tolist() == [1, 0, 2]
    assert pareto_rank([[np.float16(2)], [np.float16(1)]]).tolist() == [1, 0]
    above_one = np.longdouble(1) + np.finfo(np.longdouble).eps
    assert pareto_rank(np.array([[above_one], [1]], np.longdouble)).tolist() == [1, 0]


def test_a_data_frame_keeps_its_index_and_types():
    frame = pd.DataFrame(TRIALS, index=list("abcd"), columns=["cost", "quality"])
    for types in "int64", {"cost": "float32"}, "Int64", {"cost": "Float64", "quality": "uint8"}:
        typed = frame.astype(types)
        assert filter_dominated(typed, maximise=MIXED).equals(typed.loc[["a", "d"]])


@pytest.mark.parametrize(
    "points",
    [
        [[1, 2], [np.nan, 3]],
        [[1, 2], [None, 3]],
        [[1, 10**30], [Decimal("sNaN"), 3]],
        np.array([[1, 2], [np.nan, 3]], np.longdouble),
        np.array([[1, 2], ["NaT", 3]], "m8[s]"),
        np.ma.masked_equal([[1, 2], [0, 3]], 0),
        pd.DataFrame({"a": pd.array([1, None], "Int64"), "b": [2, 3]}),
    ],
)
def test_a_missing_value_is_named(points):
    for function in is_nondominated, filter_dominated, pareto_rank:
        with pytest.raises(ValueError, match="row 1, column 0"):
            function(points)


@pytest.mark.parametrize(
    ("points", "maximise", "error"),
    [
        (None, False, TypeError),
        ("12", False, TypeError),
        ([["1", "2"]], False, TypeError),
        ([[1j, 2]], False, TypeError),
        (pd.DataFrame({"name": ["a"], "cost": [1]}), False, TypeError),
        ([1, 2], False, ValueError),
        ([[1, 2], [3]], False, ValueError),
        (np.zeros((2, 2, 2)), False, ValueError),
        (TRIALS, [True] * 3, ValueError),
        (TRIALS, [], ValueError),
        (TRIALS, [-1, 1], ValueError),
        (TRIALS, ["min", "max"], TypeError),
    ],
)
def test_wrong_input(points, maximise, error):
    for function in is_nondominated, filter_dominated, pareto_rank:
        with pytest.raises(error):
            function(points, maximise=maximise)


@pytest.mark.parametrize("points", [np.empty((5, 0)), [[]] * 5, pd.DataFrame(index=range(5))])
def test_rows_without_columns_are_equal_in_rank_and_have_no_mask_as_in_moocore(points):
    for missing in "raise", "skip":
        ranks = pareto_rank(points, maximise=True, missing=missing)
        assert (ranks.tolist(), ranks.dtype) == ([0] * 5, np.int32)
    for function in is_nondominated, filter_dominated:
        with pytest.raises(ValueError, match="at least one column"):
            function(points)


def test_contiguous_tables_are_not_copied():
    array = np.random.default_rng(4).random((20_000, 2), np.float32)
    for points in array, np.asfortranarray(array), pd.DataFrame(array):
        tracemalloc.start()
        is_nondominated(points)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < array.nbytes / 2


@pytest.fixture
def no_forced_switches():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    yield
    sys.setswitchinterval(interval)


def test_other_threads_run_meanwhile(no_forced_switches):
    points = np.random.default_rng(5).random((20_000, 4))
    seen, busy, done = [], False, False

    def watch():
        while not done:
            seen.append(busy)
            time.sleep(0.0001)

    watcher = threading.Thread(target=watch)
    watcher.start()
    busy = True
    for _ in range(100):
        pareto_rank(points)
        if any(seen):
            break
    busy, done = False, True
    watcher.join()
    assert any(seen)

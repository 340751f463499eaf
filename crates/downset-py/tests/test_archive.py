import copy
import gc
import pickle
import threading
import weakref
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from test_fronts import tables

from downset import Archive, is_nondominated


class Item:
    pass


class Named(Archive):
    def __init__(self, name):
        super().__init__()
        self.name = name


def items(archive):
    return [item for _, item in archive]


def test_tables_full_of_ties_and_gaps_agree_with_the_batch_function():
    rng = np.random.default_rng(8)
    for points, maximise in tables(9, 60, 200):
        points[points > 20] *= np.inf
        points[rng.random(points.shape) < 0.02] = np.nan
        mask = is_nondominated(points, maximise=maximise, missing="skip")
        signed = np.where(maximise, -points, points)

        singly, batched = Archive(maximise, missing="skip"), Archive(maximise, missing="skip")
        for row, point in enumerate(points):
            covered = (signed[:row] <= signed[row]).all(axis=1)
            if np.isnan(point).any():
                assert not singly.add(point, row)
                continue
            beaten = (covered & (signed[:row] < signed[row]).any(axis=1)).any()
            assert singly.dominates(point) == beaten
            assert singly.dominates(point, weakly=True) == covered.any()
            assert (point in singly) == (covered.any() and not beaten)
            assert singly.add(point, row) == (not covered.any())
        for rows in np.array_split(np.arange(len(points)), 3):
            kept = batched.update(points[rows], rows)
            assert np.array_equal(kept, np.isin(rows, items(batched)))

        for archive in singly, batched, pickle.loads(pickle.dumps(singly)):
            assert items(archive) == np.flatnonzero(mask).tolist()
            assert archive.to_numpy().tolist() == points[mask].tolist()
            assert len(archive) == mask.sum()


def test_one_flag_lets_the_first_point_set_the_dimension():
    archive = Archive(maximise=True)
    assert (archive.dim, list(archive), archive.dominates((1, 2))) == (None, [], False)
    assert archive.add((1, 2, 3)) and archive.add((2, 2, 3))
    assert (archive.dim, list(archive)) == (3, [((2, 2, 3), None)])
    assert repr(archive) == "<Archive of 1: [[2.0, 2.0, 3.0]]>"
    archive.clear()
    assert (archive.dim, archive.to_numpy().shape) == (3, (0, 3))


def test_named_columns_are_picked_by_name():
    trials = {"name": ["a", "b"], "gain": [0.6, 0.7], "cost": [12, 10]}
    records = pd.DataFrame(trials).to_dict("records")
    series = [row for _, row in pd.DataFrame(trials).iterrows()]
    plain = [(12, 0.6), (10, 0.7)]
    frames = [pd.DataFrame(trials), pl.DataFrame(trials), pa.table(trials), pd.DataFrame(plain)]
    for maximise in {"cost": False, "gain": True}, pd.Series({"cost": False, "gain": True}):
        for points in *frames, records, series, plain, iter(plain):
            archive = copy.copy(Archive(maximise))
            assert archive.update(points, "ab").tolist() == [False, True]
            assert list(archive) == [((10, 0.7), "b")]
        assert archive.dominates(records[0]) and series[1] in archive
        with pytest.raises(ValueError, match="'gain'"):
            archive.add({"cost": 1})


@pytest.mark.parametrize(
    "number",
    [2**53, -(2**60), np.uint64(2**63), np.float32(0.1), Fraction(1, 4), Decimal("0.5"), True],
)
def test_numbers_that_a_float_equals_are_kept(number):
    singly, batched = Archive(), Archive()
    assert singly.add([number]) and batched.update([[number]]).all()
    assert list(singly) == list(batched) == [((number,), None)]


@pytest.mark.parametrize(
    ("point", "error"),
    [
        ((2**53 + 1, 0.5), ValueError),
        (np.array([2**63 - 1, 0]), ValueError),
        ((np.int64(2**53 + 1), 0), ValueError),
        ((10**400, 0), ValueError),
        ((Fraction(1, 3), 0), ValueError),
        ((np.nan, 0.0), ValueError),
        ([0.0] * 3, ValueError),
        ((None, 0), ValueError),
        (np.ma.masked_equal([0, 1], 0), ValueError),
        ((0, 0, 0), ValueError),
        ((), ValueError),
        (("0", 0), TypeError),
        ((1j, 0), TypeError),
        ((pd.Timestamp(0), 0), TypeError),
        (b"ab", TypeError),
        ({0, 1}, TypeError),
        ({0: 0, 1: 0}, TypeError),
        (0, TypeError),
    ],
)
def test_a_bad_point_changes_nothing(point, error):
    archive = Archive()
    archive.add((1e300, 1e300), "kept")
    for call in archive.add, archive.dominates, lambda bad: archive.update([(5, 5), bad]):
        with pytest.raises(error):
            call(point)
    assert items(archive) == ["kept"]


def test_a_bad_batch_changes_nothing():
    archive = Archive([False, False], missing="skip")
    with pytest.raises(ValueError, match="row 1, column 0.*9007199254740993"):
        archive.update(pd.DataFrame({"a": pd.array([None, 2**53 + 1]), "b": 0.5}))
    with pytest.raises(ValueError, match="2 points, but 1 items"):
        archive.update([(1, 2), (2, 1)], ["a"])
    for call in archive.add, lambda point: archive.update([point]):
        with pytest.raises(ValueError, match="expected dimension 2, found 1"):
            call([np.nan])
    assert not archive


def test_items_are_let_go():
    archive = Archive()
    evicted, rejected, cleared = Item(), Item(), Item()
    alive = weakref.WeakSet([evicted, rejected, cleared])
    archive.add((2, 2), evicted)
    archive.add((3, 3), rejected)
    del evicted, rejected
    assert len(alive) == 2
    archive.update([(1, 1)], [cleared])
    assert list(alive) == items(archive) == [cleared]
    del cleared
    archive.clear()
    assert not alive


def test_a_cycle_through_an_item_is_collected():
    archive, item = Archive(), Item()
    # A tuple cannot be cleared, so the archive itself has to break the cycle.
    archive.add((1, 1), (archive, item))
    gc.collect()
    assert items(archive) == [(archive, item)]
    del archive, item
    gc.collect()
    assert not any(type(found) is Item for found in gc.get_objects())


def test_a_finalizer_may_use_the_archive():
    archive, seen = Archive(), []

    class Curious:
        def __del__(self):
            seen.append((len(archive), archive.add((9, 9))))

    archive.add((2, 2), Curious())
    archive.add((3, 3), Curious())
    archive.add((1, 1), Curious())
    archive.clear()
    assert seen == [(1, False), (1, False), (0, True)]


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_a_pickle_keeps_cycles_and_attributes(protocol):
    archive = Named("best")
    archive.add((-np.inf, 0.1), [archive])
    loaded = pickle.loads(pickle.dumps(archive, protocol))
    assert (loaded.name, loaded.dim, list(loaded)) == ("best", 2, [((-np.inf, 0.1), [loaded])])


def test_copies_are_independent():
    archive = Archive(True)
    archive.add((1, 1), [])
    shallow, deep = copy.copy(archive), copy.deepcopy(archive)
    assert items(shallow)[0] is items(archive)[0] is not items(deep)[0]
    assert shallow.add((2, 2)) and not deep.add((0, 0))
    assert list(archive) == [((1, 1), [])]


# Every later release must read this.
FIRST_PICKLE = (
    b"ccopy_reg\n_reconstructor\n(cdownset\nArchive\nc__builtin__\nobject\nNtR(d"
    b"Vversion\nI1\nsVmaximise\n(lI00\naI01\nasVdim\nI2\nsVnames\nNsVmissing\nVskip\ns"
    b"Vpoints\n(l(lF10.0\naF0.7\naasVitems\n(lVa\nasVattributes\nNsb."
)


def test_the_first_format_is_read_and_a_later_one_refused():
    archive = pickle.loads(FIRST_PICKLE)
    assert list(archive) == [((10, 0.7), "a")]
    assert not archive.add((10, 0.6)) and not archive.add((None, 1))
    with pytest.raises(ValueError, match="format version 2"):
        pickle.loads(FIRST_PICKLE.replace(b"version\nI1", b"version\nI2"))


def test_threads_share_an_archive():
    points = np.random.default_rng(10).random((4, 2000, 3))
    archive = Archive()
    threads = [threading.Thread(target=list, args=[map(archive.add, part)]) for part in points]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    rows = points.reshape(-1, 3)
    assert sorted(archive.to_numpy().tolist()) == sorted(rows[is_nondominated(rows)].tolist())

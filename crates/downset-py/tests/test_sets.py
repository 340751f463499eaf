import copy
import itertools
import math
import operator
import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

from downset import OMEGA, Downset, Upset

# Both sides of every change of width.
EDGES = [0, 1, 254, 255, 256, 2**16 - 1, 2**16, 2**32 - 2, 2**32 - 1, 2**32, OMEGA - 1, OMEGA]
GRID = list(itertools.product(EDGES, repeat=2))


def covers(kind, a, b):
    return all(map(operator.ge if kind is Downset else operator.le, a, b))


def closure(kind, vectors):
    return {point for point in GRID if any(covers(kind, v, point) for v in vectors)}


def members(closed):
    answers = closed.contains_each(GRID).tolist()
    assert answers == [point in closed for point in GRID]
    assert answers == closed.contains_each(np.array(GRID, np.uint64)).tolist()
    assert not any(covers(type(closed), a, b) for a, b in itertools.permutations(closed, 2))
    inside = set(itertools.compress(GRID, answers))
    assert inside == closure(type(closed), list(closed))
    return inside


def draw(rng):
    values = EDGES[: rng.randint(1, len(EDGES))] + rng.choice([[], [OMEGA]])
    return [tuple(rng.choices(values, k=2)) for _ in range(rng.randrange(5))]


@pytest.mark.parametrize("kind", [Downset, Upset])
def test_sets_of_any_widths_agree_with_plain_sets(kind):
    rng = random.Random(1)
    for _ in range(100):
        left, right = draw(rng), draw(rng)
        a, b = kind(left, dim=2), kind(iter(right))
        plain_a, plain_b = closure(kind, left), closure(kind, right)
        for name in "or_", "and_":
            function = getattr(operator, name)
            assert members(function(a, b)) == function(plain_a, plain_b)
        for name in "le", "lt", "ge", "gt", "eq", "ne":
            function = getattr(operator, name)
            assert function(a, b) == function(plain_a, plain_b)
        assert members(a) == plain_a
        assert members(~a) == set(GRID) - plain_a
        assert ~~a == a

        grown = a.copy()
        for vector in right:
            assert (vector not in grown) == grown.add(vector)
        assert grown == a | b
        assert grown.intersection_update(left) == (not plain_b <= plain_a)
        assert grown == a


@pytest.mark.parametrize("kind", [Downset, Upset])
def test_large_batches(kind):
    rng = np.random.default_rng(2)
    rows, queries = rng.integers(0, 300, (2000, 8)), rng.integers(0, 400, (300, 8), np.int16)
    compare = np.greater_equal if kind is Downset else np.less_equal
    expected = compare(rows[None], queries[:, None]).all(axis=2).any(axis=1)
    assert 0 < expected.sum() < len(expected)
    for form in np.asfortranarray, np.ndarray.tolist, pd.DataFrame, np.float32:
        assert np.array_equal(kind(form(rows)).contains_each(form(queries)), expected)


def test_operators_change_in_place_only_when_asked():
    a = alias = Downset([(1, 2)])
    kept = [a.copy(), copy.copy(a), copy.deepcopy(a), Downset(a)]
    a |= Downset([(300, 0)])
    a |= a
    a &= Downset([(math.inf, 1)])
    assert a is alias
    assert sorted(a) == [(1, 1), (300, 0)]
    assert kept == [Downset([(1, 2)])] * 4
    for vector in a:
        a.add([x + 1 for x in vector])
    assert repr(a) == "Downset([(2, 2), (301, 1)])"
    a.clear()
    assert (bool(a), a.dim, repr(a)) == (False, 2, "Downset(dim=2)")


def test_the_first_vector_sets_the_dimension():
    upset = Upset()
    assert upset.dim is None
    assert (1, 2, 3) not in upset
    assert upset.contains_each([]).shape == (0,)
    assert upset.add(np.array([1, 2]))
    assert upset.dim == 2
    assert Downset(np.empty((0, 3))).dim == 3
    assert list(Downset([()])) == [()]
    assert list(~Downset(dim=2)) == [(0, 0)]
    assert Downset([(1,)]) != Downset([(1, 1)]) != Upset([(1, 1)])


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_pickles(protocol):
    for closed in Downset(), Upset(dim=3), Downset([(OMEGA, 1), (3, 300)]), Upset([(2**40, 0)]):
        back = pickle.loads(pickle.dumps(closed, protocol))
        assert (type(back), back.dim, back) == (type(closed), closed.dim, closed)


def test_a_stored_pickle_opens():
    stored = b"cdownset\nUpset\n(tR(I2\n(l(I1\nI300\ntaNtb."
    assert pickle.loads(stored) == Upset([(1, 300)])


@pytest.mark.parametrize("kind", [Downset, Upset])
@pytest.mark.parametrize(
    ("vector", "error"),
    [
        ((1, 2, 3), ValueError),
        ((1, -1), ValueError),
        ((1, 2**64), ValueError),
        ((1, 10**400), ValueError),
        ((1, 0.5), ValueError),
        ((1, math.nan), ValueError),
        (np.array([1, -1]), ValueError),
        ((1, "2"), TypeError),
        ((1, None), TypeError),
        ("12", TypeError),
        ({1, 2}, TypeError),
        (7, TypeError),
    ],
)
def test_a_wrong_vector_changes_nothing(kind, vector, error):
    closed = kind([(5, 5)])
    calls = [
        lambda: closed.add(vector),
        lambda: vector in closed,
        lambda: closed.contains_each([vector]),
        lambda: closed.update([(9, 0)], [vector]),
        lambda: kind([(5, 5), vector]),
    ]
    for call in calls:
        with pytest.raises(error):
            call()
    assert list(closed) == [(5, 5)]


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: Downset([(1,)]) | Downset([(1, 2)]), ValueError),
        (lambda: Upset([(1,)]) <= Upset([(1, 2)]), ValueError),
        (lambda: Downset([(1,)]).contains_each(np.zeros((0, 2))), ValueError),
        (lambda: Downset(np.array([[-1]])), ValueError),
        (lambda: Downset(dim=-1), ValueError),
        (lambda: Downset(dim=10**12), ValueError),
        (lambda: ~Downset(), ValueError),
        (lambda: Downset(dim=1.5), TypeError),
        (lambda: Downset([1, 2]), TypeError),
        (lambda: Downset().add(pd.DataFrame([[5, 5]])), TypeError),
        (lambda: pd.DataFrame([[5, 5]]) in Downset([(1, 2)]), TypeError),
        (lambda: Downset() | Upset(), TypeError),
        (lambda: Downset().union(Upset()), TypeError),
        (lambda: Downset() <= {(1,)}, TypeError),
        (lambda: hash(Upset()), TypeError),
    ],
)
def test_other_wrong_input(call, error):
    with pytest.raises(error):
        call()


def test_threads_share_a_set():
    shared = Downset(dim=2)

    def work(x):
        shared.add((x, 400 - x))
        return shared.contains_each([(x, 0)])[0] and (x, 0) in shared | shared

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(work, range(400)))
    assert len(shared) == 400

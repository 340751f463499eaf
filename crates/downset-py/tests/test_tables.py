"""Columns by name, gaps, masks, times, and the frames of each library."""

from collections import deque
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from test_fronts import brute_force_ranks, tables

from downset import Downset, filter_dominated, is_nondominated, pareto_rank

FUNCTIONS = [is_nondominated, filter_dominated, pareto_rank]
TRIALS = {"name": ["a", None, "c", "d"], "cost": [10, 12, 10, 20], "gain": [0.7, 0.6, 0.7, 0.9]}
BY_NAME = {"gain": True, "cost": False}
FRAMES = [pd.DataFrame, pl.DataFrame, pa.table, pa.record_batch]


def arrow_backed(columns):
    return pa.table(columns).to_pandas(types_mapper=pd.ArrowDtype)


def nullable(columns):
    return pd.DataFrame({name: pd.array(values) for name, values in columns.items()})


@pytest.mark.parametrize("make", FRAMES)
@pytest.mark.parametrize(
    "maximise",
    [BY_NAME, *(pd.Series(BY_NAME, dtype=dtype) for dtype in (bool, object, "boolean", int))],
)
def test_flags_go_by_name_and_choose_the_columns(make, maximise):
    both = make({name: TRIALS[name] for name in ("cost", "gain")})
    for frame in both, make(TRIALS):
        assert is_nondominated(frame, maximise=maximise).tolist() == [True, False, False, True]
        assert pareto_rank(frame, maximise=maximise).tolist() == [0, 1, 0, 0]
    front = filter_dominated(frame, maximise=maximise)
    assert type(front) is type(frame)
    assert np.asarray(front["name"]).tolist() == ["a", "d"]


def test_names_of_any_type():
    frame = pd.DataFrame([[1, 1], [2, 3]], columns=[1, 0])
    assert pareto_rank(frame, maximise={0: True}).tolist() == [1, 0]
    frame.columns = pd.MultiIndex.from_tuples([("loss", "mean"), ("loss", "max")])
    assert pareto_rank(frame, maximise=pd.Series({("loss", "max"): True})).tolist() == [1, 0]


def test_rows_that_are_series_go_by_the_labels_of_the_first():
    rows = [pd.Series({"cost": 1, "time": 5}), pd.Series({"time": 6, "cost": 2})]
    assert pareto_rank(rows, maximise=True).tolist() == [1, 0]
    assert filter_dominated(rows, maximise=True).tolist() == [[2, 6]]


def test_a_series_without_names_to_match_goes_by_position():
    rows = [[1, 2], [2, 1]]
    for points, index in [
        (pd.DataFrame(rows, columns=["cost", "gain"]), None),
        (pd.DataFrame(rows, columns=[1, 0]), None),
        (pd.DataFrame(rows, columns=["cost", "gain"]), [7, 3]),
        (pd.DataFrame(rows, columns=["loss", "loss"]), ["loss", "loss"]),
        (pd.DataFrame(rows), ["gain", "cost"]),
        (np.array(rows), ["gain", "cost"]),
    ]:
        assert pareto_rank(points, maximise=pd.Series([True, False], index)).tolist() == [1, 0]
    with pytest.warns(UserWarning, match="by position"):
        frame = pd.DataFrame(rows, columns=["x", "y"])
        assert pareto_rank(frame, maximise=pd.Series(BY_NAME)).tolist() == [1, 0]


@pytest.mark.parametrize(
    ("points", "maximise", "error", "message"),
    [
        (pd.DataFrame(TRIALS), {"price": True}, ValueError, "'price'.*'name', 'cost', 'gain'"),
        (pd.DataFrame(TRIALS), pd.Series({"cost": True, "Gain": True}), ValueError, "'Gain'"),
        (pd.DataFrame(TRIALS), pd.Series([True, False], ["cost"] * 2), ValueError, "twice"),
        (pd.DataFrame(TRIALS), {}, ValueError, "at least one"),
        (pd.DataFrame(TRIALS), {"cost": "min"}, TypeError, "bool"),
        (pd.DataFrame(TRIALS), {"cost": None}, TypeError, "bool"),
        (pd.DataFrame(TRIALS), {"cost": -1}, ValueError, "weights"),
        (pd.DataFrame(TRIALS), {"name": True}, TypeError, "column 'name'"),
        (pd.DataFrame([[1, 2]], columns=["a", "a"]), {"a": True}, ValueError, "2 have that name"),
        (pd.DataFrame({"a": [1, None]}), {"a": True}, ValueError, "row 1, column 'a'.*skip"),
        (pl.LazyFrame(TRIALS), BY_NAME, TypeError, "collect"),
        ([[1, 2]], BY_NAME, TypeError, "data frame"),
        ([[1, 2]], np.ma.masked_array([True, True], [0, 1]), TypeError, "bool"),
    ],
)
def test_wrong_names_and_flags(points, maximise, error, message):
    for function in FUNCTIONS:
        with pytest.raises(error, match=message):
            function(points, maximise=maximise)


def test_rows_with_gaps_are_in_no_front_and_rank_last():
    rng = np.random.default_rng(6)
    for points, maximise in tables(7, 60, 60):
        gaps = rng.random(points.shape) < rng.choice([0, 0.05, 0.6])
        complete = ~gaps.any(axis=1)
        known = brute_force_ranks(points[complete], maximise)
        ranks = np.full(len(points), known.max(initial=-1) + 1)
        ranks[complete] = known
        repeats = (points[:, None] == points[None]).all(axis=2) & complete
        front = complete & (ranks == 0)
        first = front & ~np.tril(repeats, -1).any(axis=1)

        masked = np.ma.masked_array(points, gaps)
        columns = {str(at): column.tolist() for at, column in enumerate(masked.T)}
        forms = [masked.filled(np.nan), masked, list(masked), masked.tolist()]
        for form in [*forms, *(make(columns) for make in [*FRAMES, nullable])]:
            options = {"maximise": maximise, "missing": "skip"}
            assert np.array_equal(pareto_rank(form, **options), ranks)
            assert np.array_equal(is_nondominated(form, keep_weakly=True, **options), front)
            assert np.array_equal(np.asarray(filter_dominated(form, **options)), points[first])


def test_missing_is_checked():
    for function in FUNCTIONS:
        with pytest.raises(ValueError, match='"raise" or "skip"'):
            function([[1]], missing="drop")
        with pytest.raises(TypeError, match="row 1, column 0"):
            function([[None], ["failed"]], missing="skip")


@pytest.mark.parametrize("dtype", [int, float, np.longdouble, object, "M8[ns]"])
def test_masks_survive_in_any_list(dtype):
    masked = np.ma.masked_array(np.array([[1, 2], [0, 1]]).astype(dtype), [[0, 0], [1, 0]])
    rows = list(masked)
    for points in masked, rows, deque(rows), (rows[0].data, rows[1]), [list(row) for row in rows]:
        for function in FUNCTIONS:
            with pytest.raises(ValueError, match="row 1, column 0"):
                function(points)
        assert pareto_rank(points, missing="skip").tolist() == [0, 1]
    assert pareto_rank(rows[:1]).tolist() == [0]


def test_a_masked_value_among_objects_is_a_gap():
    frame = pd.DataFrame({"a": pd.Series([1, np.ma.masked], dtype=object)})
    assert pareto_rank(frame, missing="skip").tolist() == [0, 1]


@pytest.mark.parametrize("make", [*FRAMES, arrow_backed, nullable])
def test_large_integers_are_exact_in_every_frame(make):
    frame = make({"a": [2**60 + 1, 2**60], "b": [1.0, 1.0]})
    assert pareto_rank(frame).tolist() == [1, 0]
    assert Downset(make({"a": [2**60 + 1], "b": [1.0]})) == Downset([(2**60 + 1, 1)])
    if make is not pd.DataFrame:
        for other in {}, {"b": [1, 1, 1]}, {"b": [1.0, 1.0, 1.0]}:
            frame = make({"a": [2**60 + 1, None, 2**60], **other})
            assert pareto_rank(frame, missing="skip").tolist() == [1, 2, 0]


def test_wide_and_encoded_numbers_are_exact():
    decimals = [Decimal("0.10000000000000000001"), None, Decimal("0.1")]
    for frame in [
        pa.table({"a": decimals}),
        pl.DataFrame({"a": decimals}, {"a": pl.Decimal(38, 20)}),
        pl.DataFrame({"a": [2**100 + 1, None, 2**100]}, {"a": pl.Int128}),
        pa.table({"a": pa.array([2**60 + 1, None, 2**60]).dictionary_encode()}),
        pd.DataFrame({"a": pd.Categorical([2**60 + 1, None, 2**60])}),
    ]:
        assert pareto_rank(frame, missing="skip").tolist() == [1, 2, 0]


def test_an_arrow_table_without_names_gives_an_exact_matrix():
    assert filter_dominated(pa.table({"a": [2, 1], "b": [1.0, 1.0]})).dtype == np.float64
    front = filter_dominated(pa.table({"a": [2**60 + 2, 2**60 + 1], "b": [1.0, 1.0]}))
    assert front.tolist() == [[2**60 + 1, 1.0]]


# The clocks went back at 3:00, so the first of these is 40 minutes after the third.
BERLIN = ZoneInfo("Europe/Berlin")
AUTUMN = [
    datetime(2024, 10, 27, 2, 10, fold=1, tzinfo=BERLIN),
    None,
    datetime(2024, 10, 27, 2, 30, tzinfo=BERLIN),
]


@pytest.mark.parametrize(
    "points",
    [
        *(make({"at": AUTUMN}) for make in [*FRAMES, arrow_backed]),
        pd.DataFrame({"at": AUTUMN, "cost": 1.5}),
        pd.DataFrame({"at": AUTUMN}).astype("category"),
        pd.DataFrame({"at": AUTUMN}, dtype=object),
        [[at, 1.5] for at in AUTUMN],
        [[pd.Timestamp("2024-01-01 09:00-05:00")], [pd.NaT], [pd.Timestamp("2024-01-01 12:00Z")]],
        [[pd.Timestamp(1, tz="UTC")], [None], [datetime(1970, 1, 1, tzinfo=timezone.utc)]],
        [[np.datetime64("2025"), 1.5], [np.datetime64("NaT"), 1.5], [np.datetime64(7, "ns"), 1.5]],
        [[datetime.max], [None], [date(2024, 1, 1)]],
        [[timedelta.max], [None], [pd.Timedelta(1)]],
    ],
)
def test_times_are_ordered_as_instants(points):
    assert pareto_rank(points, missing="skip").tolist() == [1, 2, 0]
    assert len(filter_dominated(points, missing="skip")) == 1
    with pytest.raises(ValueError, match="row 1, column 0"):
        pareto_rank(points)


def test_a_column_with_a_time_zone_and_no_gap():
    at = pd.to_datetime([1, 0], utc=True).tz_convert("Asia/Tokyo")
    assert pareto_rank(pd.DataFrame({"at": at})).tolist() == [1, 0]


@pytest.mark.parametrize("other", [datetime(2024, 1, 1), timedelta(1), 5])
def test_times_of_different_kinds_are_refused(other):
    with pytest.raises(TypeError, match="row 1, column 0.*with a time zone"):
        pareto_rank([[AUTUMN[0]], [other]])

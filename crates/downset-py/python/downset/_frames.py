"""The data frames of pandas, Polars, PyArrow and Dask, known by their attributes alone."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from downset._columns import Column

_PLAIN = frozenset(
    ["float32", "float64", *(f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64))]
)


def is_arrow(points: object) -> bool:
    """Whether `points` is a table or a record batch of PyArrow."""
    return hasattr(type(points), "column_names") and hasattr(type(points), "schema")


def is_frame(points: object) -> bool:
    """Whether `points` has named columns, each with its own type."""
    if type(points).__name__ == "LazyFrame":
        raise TypeError("a lazy frame has no rows yet: call .collect() on it first")
    return (hasattr(points, "columns") and hasattr(points, "dtypes")) or is_arrow(points)


def is_dask(points: object) -> bool:
    """Whether `points` is a data frame of Dask."""
    return hasattr(type(points), "map_partitions") and is_frame(points)


def labels(frame: Any) -> list[Hashable]:
    """The name of each column."""
    return list(frame.column_names if is_arrow(frame) else frame.columns)


def is_plain_matrix(frame: Any) -> bool:
    """Whether `np.asarray(frame)` is exact, as one plain type of number without nulls makes it."""
    if is_arrow(frame) or len(types := set(frame.dtypes)) != 1:
        return False
    [dtype] = types
    if hasattr(frame, "iloc"):
        return isinstance(dtype, np.dtype) and dtype.kind in "biuf"
    has_nulls = hasattr(frame, "null_count") and any(frame.null_count().row(0))
    return str(dtype).lower() in _PLAIN and not has_nulls


def series(frame: Any, positions: Sequence[int] | None = None) -> list[Any]:
    """The columns at `positions`, or all, in the type that the frame's library has for one."""
    if positions is None and hasattr(frame, "iloc"):
        return [column for _, column in frame.items()]
    names = labels(frame)
    positions = range(len(names)) if positions is None else positions
    if is_arrow(frame):
        return [frame.column(at) for at in positions]
    if hasattr(frame, "iloc"):
        return [frame.iloc[:, at] for at in positions]
    return [frame[names[at]] for at in positions]


def read_column(column: Any) -> Column:
    """One of `series`, with its nulls taken out: NumPy would round the integers beside them."""
    gaps = None
    if hasattr(column, "iloc"):
        # A NumPy type holds its gaps itself, as NaN, NaT or None.
        if not isinstance(column.dtype, np.dtype) and column.hasnans:
            gaps, column = np.asarray(column.isna()), column.dropna()
        if getattr(column.dtype, "tz", None) is not None:
            column = column.dt.tz_convert(None)
    elif hasattr(column, "drop_nulls"):
        if column.null_count():
            gaps, column = np.asarray(column.is_null()), column.drop_nulls()
        if str(column.dtype) in ("Int128", "UInt128"):
            column = np.array(column.to_list(), dtype=object)
    elif hasattr(column, "drop_null") and column.null_count:
        gaps, column = np.asarray(column.is_null()), column.drop_null()
    return Column(np.asarray(column), gaps)


def take(frame: Any, mask: NDArray[np.bool_]) -> Any:
    """The rows that `mask` marks, as a frame of the same kind."""
    return frame.iloc[mask] if hasattr(frame, "iloc") else frame.filter(mask)

"""Pareto fronts and ranks."""

from functools import partial
from typing import Any, Literal, Protocol, TypeAlias, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from downset import _frames, _native
from downset._arrays import (
    Chosen,
    arrow_as_matrix,
    as_native,
    as_table,
    complete_rows,
    refuse_gaps,
    skips,
)
from downset._dask import reduce_in_tree
from downset._directions import Maximise, choose, pack, spread

Missing: TypeAlias = Literal["raise", "skip"]


class Frame(Protocol):
    @property
    def columns(self) -> Any: ...
    @property
    def dtypes(self) -> Any: ...


_AnyFrame = TypeVar("_AnyFrame", bound=Frame)


def is_nondominated(
    points: ArrayLike | Frame,
    *,
    maximise: Maximise = False,
    keep_weakly: bool = False,
    missing: Missing = "raise",
) -> NDArray[np.bool_]:
    """Tell for each row whether no other row dominates it.

    A row dominates another if it is at least as good in every column and better in one.
    Values are compared exactly, and other threads run meanwhile.

    Args:
        points: A NumPy matrix, a list of rows or a data frame, of real numbers or times.
        maximise: Whether more is better: one flag for all columns, or one for each. A list of one
            flag holds for all columns too, so `[1]` maximises every column, not column 1.
            For a data frame, a dict or a labelled series gives the flags by name, and only the
            columns that it names count.
        keep_weakly: Whether equal rows all count as nondominated, and not only the first.
        missing: With "skip", a row with NaN or a missing value is in no front and beats no row.

    Raises:
        ValueError: For NaN or a missing value, a wrong shape, or an unknown column.
        TypeError: For what is not a real number or a time, and for a Dask data frame.

    >>> is_nondominated([[10, 7], [12, 6], [10, 7], [20, 9]], maximise=[False, True]).tolist()
    [True, False, False, True]
    >>> is_nondominated([[1, None], [2, 5]], missing="skip").tolist()
    [False, True]
    """
    table = _in_memory(points, "a mask")
    chosen, flags = choose(table, maximise)
    return _mask(table, chosen, pack(flags), bool(keep_weakly), skips(missing))


@overload
def filter_dominated(
    points: _AnyFrame,
    *,
    maximise: Maximise = False,
    keep_weakly: bool = False,
    missing: Missing = "raise",
) -> _AnyFrame: ...
@overload
def filter_dominated(
    points: ArrayLike,
    *,
    maximise: Maximise = False,
    keep_weakly: bool = False,
    missing: Missing = "raise",
) -> NDArray[Any]: ...
def filter_dominated(
    points: Any,
    *,
    maximise: Maximise = False,
    keep_weakly: bool = False,
    missing: Missing = "raise",
) -> Any:
    """Keep the rows that `is_nondominated` marks, whole and in their order.

    A data frame gives a data frame, with its index, and that of Dask a lazy one. A PyArrow table
    gives a table if `maximise` names columns. Anything else gives a NumPy matrix.

    >>> filter_dominated([[1, 4], [2, 5], [3, 1]]).tolist()
    [[1, 4], [3, 1]]
    """
    table = as_table(points)
    chosen, flags = choose(table, maximise)
    options = (chosen, pack(flags), bool(keep_weakly), skips(missing))
    if isinstance(table, np.ndarray):
        return np.asarray(table)[_mask(table, *options)]
    if _frames.is_dask(table):
        return reduce_in_tree(table, partial(_front_of_frame, options))
    front = _front_of_frame(options, table)
    # Programs rely on getting a matrix for a PyArrow table, as for anything that NumPy converts.
    by_position = chosen is None and _frames.is_arrow(table)
    return arrow_as_matrix(front) if by_position else front


def pareto_rank(
    points: ArrayLike | Frame, *, maximise: Maximise = False, missing: Missing = "raise"
) -> NDArray[np.int32]:
    """Give each row the number of its front, from 0.

    Front 0 holds the rows that no other dominates, front 1 those that only rows of front 0
    dominate, and so on. Equal rows have the same rank. With `missing="skip"`, the rows with a gap
    share the rank after the last front, which is 0 if every row has one. Arguments and errors are
    those of `is_nondominated`.

    >>> pareto_rank([[1, 4], [2, 5], [3, 1], [3, 5]]).tolist()
    [0, 1, 0, 2]
    >>> pareto_rank([[0, None], [2, 5], [1, 4]], missing="skip").tolist()
    [2, 1, 0]
    """
    table = _in_memory(points, "a rank")
    chosen, flags = choose(table, maximise)
    skip = skips(missing)
    matrix = as_native(table, chosen)
    packed = spread(pack(flags), matrix.shape[1])
    if not matrix.size:
        return np.zeros(len(matrix), np.int32)
    if skip and (complete := complete_rows(matrix)) is not None:
        known = _native.ranks(matrix[complete], packed)
        ranks = np.full(len(matrix), known.max(initial=-1) + 1, np.int32)
        ranks[complete] = known
        return ranks
    try:
        return _native.ranks(matrix, packed)
    except ValueError:
        refuse_gaps(matrix, chosen)
        raise


def _in_memory(points: Any, answer: str) -> Any:
    if type(points) is not np.ndarray and _frames.is_dask(points):
        raise TypeError(
            f"{answer} for each row of a Dask data frame depends on the other partitions, and is as"
            " long as the frame. Use filter_dominated, or call .compute() on the frame first"
        )
    return as_table(points)


def _mask(
    table: Any, chosen: Chosen, packed: bytes, keep_weakly: bool, skip: bool
) -> NDArray[np.bool_]:
    matrix = as_native(table, chosen)
    rows, dim = matrix.shape
    if rows and not dim:
        raise ValueError("points must have at least one column")
    packed = spread(packed, dim)
    if skip and (mask := complete_rows(matrix)) is not None:
        mask[mask.copy()] = _native.nondominated(matrix[mask], packed, keep_weakly)
        return mask
    try:
        return _native.nondominated(matrix, packed, keep_weakly)
    except ValueError:
        refuse_gaps(matrix, chosen)
        raise


def _front_of_frame(options: tuple[Chosen, bytes, bool, bool], frame: Any) -> Any:
    return _frames.take(frame, _mask(frame, *options))

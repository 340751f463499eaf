"""Pareto fronts and ranks."""

from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from downset import _native
from downset._arrays import as_array, as_native, is_frame

Maximise: TypeAlias = bool | np.bool_ | Sequence[bool] | NDArray[np.bool_]


class _Frame(Protocol):
    @property
    def columns(self) -> Any: ...
    @property
    def dtypes(self) -> Any: ...


_AnyFrame = TypeVar("_AnyFrame", bound=_Frame)


def is_nondominated(
    points: ArrayLike | _Frame, *, maximise: Maximise = False, keep_weakly: bool = False
) -> NDArray[np.bool_]:
    """Tell for each row whether no other row dominates it.

    A row dominates another if it is at least as good in every column and better in one.
    Values are compared exactly, and other threads run meanwhile.

    Args:
        points: A NumPy matrix, a list of rows or a data frame, of real numbers.
        maximise: Whether more is better: one flag for all columns, or one for each.
        keep_weakly: Whether equal rows all count as nondominated, and not only the first.

    Raises:
        ValueError: For NaN, a missing value, or a wrong shape.
        TypeError: For what is not a real number.

    >>> is_nondominated([[10, 7], [12, 6], [10, 7], [20, 9]], maximise=[False, True]).tolist()
    [True, False, False, True]
    """
    array = as_native(points)
    return _native.nondominated(array, _flags(maximise, array.shape[1]), bool(keep_weakly))


@overload
def filter_dominated(
    points: _AnyFrame, *, maximise: Maximise = False, keep_weakly: bool = False
) -> _AnyFrame: ...
@overload
def filter_dominated(
    points: ArrayLike, *, maximise: Maximise = False, keep_weakly: bool = False
) -> NDArray[Any]: ...
def filter_dominated(points: Any, *, maximise: Maximise = False, keep_weakly: bool = False) -> Any:
    """Keep the rows that `is_nondominated` marks, in their order.

    A data frame gives a data frame, with its index. Anything else gives a NumPy matrix.

    >>> filter_dominated([[1, 4], [2, 5], [3, 1]]).tolist()
    [[1, 4], [3, 1]]
    """
    if not is_frame(points):
        points = as_array(points)
    mask = is_nondominated(points, maximise=maximise, keep_weakly=keep_weakly)
    if hasattr(points, "iloc"):
        return points.iloc[mask]
    return points.filter(mask) if is_frame(points) else points[mask]


def pareto_rank(points: ArrayLike | _Frame, *, maximise: Maximise = False) -> NDArray[np.int32]:
    """Give each row the number of its front, from 0.

    Front 0 holds the rows that no other dominates, front 1 those that only rows of front 0
    dominate, and so on. Equal rows have the same rank. Arguments and errors are those of
    `is_nondominated`.

    >>> pareto_rank([[1, 4], [2, 5], [3, 1], [3, 5]]).tolist()
    [0, 1, 0, 2]
    """
    array = as_native(points)
    return _native.ranks(array, _flags(maximise, array.shape[1]))


def _flags(maximise: object, dim: int) -> bytes:
    """A byte for each column, which is 1 to maximise it."""
    if maximise is False or maximise is None:
        return bytes(dim)
    if maximise is True:
        return b"\1" * dim
    flags = np.asarray(maximise)
    if flags.dtype.kind not in "biuf" or flags.ndim > 1:
        raise TypeError("maximise must be a bool, or a sequence with a bool for each column")
    if flags.dtype.kind != "b" and not ((flags == 0) | (flags == 1)).all():
        raise ValueError("maximise must hold bools, not weights or numbers of columns")
    packed = flags.astype(np.uint8).tobytes()
    if len(packed) == 1 or dim == 0:
        return packed * dim
    if len(packed) != dim:
        raise ValueError(f"maximise has {len(packed)} flags, but there are {dim} columns")
    return packed

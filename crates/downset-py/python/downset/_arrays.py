"""Arrays, lists and data frames as matrices in which every column keeps its order exactly."""

from collections.abc import Sequence
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

# The types that the native code reads in place.
_NATIVE = frozenset(map(np.dtype, ["f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"]))

# Integers below this in size are exact as float64.
_EXACT = 2**53


def is_frame(points: object) -> bool:
    """Whether `points` is a data frame, as those of pandas and Polars are."""
    return hasattr(points, "columns") and hasattr(points, "dtypes")


def frame_columns(frame: Any) -> list[NDArray[Any]]:
    """The columns of a data frame, each in its own type."""
    if hasattr(frame, "iloc"):
        return [np.asarray(column) for _, column in frame.items()]
    return [np.asarray(frame[name]) for name in frame.columns]


def as_array(points: Any) -> NDArray[Any]:
    """`points` as a matrix with the same values."""
    if isinstance(points, np.ma.MaskedArray) and points.ndim == 2 and np.ma.getmask(points).any():
        raise _missing(*np.argwhere(np.ma.getmaskarray(points))[0])
    array = np.asarray(points)
    if array.ndim == 0:
        raise TypeError(f"points must be a matrix, not {type(points).__name__}")
    if isinstance(points, Sequence):
        if not points:
            return np.empty((0, 0))
        # NumPy rounds large integers that stand beside floats.
        if array.dtype == np.float64 and (np.isfinite(array) & (abs(array) >= float(_EXACT))).any():
            array = np.array(points, dtype=object)
    if array.ndim != 2:
        raise ValueError(f"points must be a matrix with a row for each, not of shape {array.shape}")
    return array


def as_native(points: Any) -> NDArray[Any]:
    """A contiguous matrix of a native type, with the order of `points` in each column."""
    if type(points) is np.ndarray and points.ndim == 2:
        array = points
    elif is_frame(points) and len(set(points.dtypes)) > 1:
        return _from_columns(frame_columns(points))
    else:
        array = as_array(points)

    rows, dim = array.shape
    if dim == 0:
        if rows:
            raise ValueError("points must have at least one column")
        return np.empty((0, 0))
    if array.dtype not in _NATIVE:
        if array.dtype.kind == "b":
            array = array.view(np.uint8)
        elif array.dtype.newbyteorder("=") in _NATIVE:
            array = array.astype(array.dtype.newbyteorder("="))
        else:
            return _from_columns(list(array.T))
    flags = array.flags
    return array if flags.forc and flags.aligned else array.copy()


def _from_columns(columns: list[NDArray[Any]]) -> NDArray[np.float64]:
    matrix = np.empty((len(columns[0]), len(columns)), order="F")
    for index, column in enumerate(columns):
        matrix[:, index] = _fit_for_floats(column, index) if len(column) else ()
    return matrix


def _fit_for_floats(column: NDArray[Any], index: int) -> NDArray[Any]:
    """`column` if float64 holds it exactly, and else the place of each value in its order."""
    kind = column.dtype.kind
    if column.ndim != 1 or kind not in "biufmMO":
        raise TypeError(f"column {index} holds {column.dtype}, not real numbers")
    if kind == "b" or (kind == "f" and column.itemsize <= 8):
        return column
    if kind in "iu" and int(column.min()) >= -_EXACT and int(column.max()) <= _EXACT:
        return column
    if kind == "O":
        numbers = [_number(value, row, index) for row, value in enumerate(column)]
        column = np.array(numbers, dtype=object)
    unequal = column != column
    if unequal.any():
        raise _missing(int(unequal.argmax()), index)
    places: NDArray[np.intp] = np.unique(column, return_inverse=True)[1]
    return places


def _number(value: object, row: int, column: int) -> object:
    # Python compares its own integers and floats exactly, which NumPy's scalars do not.
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        raise _missing(row, column)
    if isinstance(value, Decimal) and value.is_nan():
        raise _missing(row, column)
    if not isinstance(value, Real | Decimal):
        name = type(value).__name__
        raise TypeError(f"row {row}, column {column} (counted from 0) holds {name}, not a number")
    return value


def _missing(row: int, column: int) -> ValueError:
    return ValueError(f"NaN or a missing value in row {row}, column {column} (counted from 0)")

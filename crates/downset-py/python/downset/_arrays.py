"""Arrays, lists and data frames as matrices for the native code, with NaN for each gap."""

from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from downset import _frames
from downset._columns import EXACT, Column, cell, in_order

# The types that the native code reads in place.
_NATIVE = frozenset(map(np.dtype, ["f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8"]))

Chosen: TypeAlias = dict[int, str] | None
"""The position and the name of each column that counts, or None if all do."""


def as_table(points: Any) -> Any:
    """A data frame as it is, and anything else as a matrix with the same values and masks."""
    if type(points) is np.ndarray and points.ndim == 2:
        return points
    if _frames.is_frame(points):
        return points
    if isinstance(points, Sequence) and points and hasattr(points[0], "iloc"):
        points = _aligned(points)
    if isinstance(points, Sequence) and _holds_masks(points):
        rows = [_unmask(row) for row in points]
        return np.ma.masked_array(_as_matrix([row[0] for row in rows]), [row[1] for row in rows])
    matrix = _as_matrix(points)
    return points if isinstance(points, np.ma.MaskedArray) and _has_mask(points) else matrix


def _aligned(rows: Sequence[Any]) -> list[Any]:
    """Rows that are pandas series with the labels of the first, each in the order of the first."""
    first = rows[0].index

    def is_shuffled(row: Any) -> bool:
        if not hasattr(row, "iloc") or row.index.equals(first):
            return False
        return len(row) == len(first) and first.is_unique and set(row.index) == set(first)

    return [row.reindex(first) if is_shuffled(row) else row for row in rows]


def _has_mask(array: Any) -> bool:
    return array.dtype.names is None and bool(np.ma.getmask(array).any())


def _holds_masks(rows: Sequence[Any]) -> bool:
    """Whether a row, or a value in a row, is a masked array. `np.asarray` would drop its mask."""
    types = set(map(type, rows))
    if types <= {list, tuple}:
        types = set(map(type, chain.from_iterable(rows)))
    elif types != {np.ndarray}:
        types.update(type(x) for row in rows if isinstance(row, Sequence) for x in row)
    return any(issubclass(kind, np.ma.MaskedArray) for kind in types)


def _unmask(row: Any) -> tuple[Any, Any]:
    """The values of a row, and its mask."""
    if not isinstance(row, Sequence):
        return np.asarray(row), np.ma.getmaskarray(row)
    mask = [np.ma.is_masked(value) for value in row]
    return [0 if masked else value for value, masked in zip(row, mask, strict=True)], mask


def _as_matrix(points: Any) -> NDArray[Any]:
    array = np.asarray(points)
    if array.ndim == 0:
        raise TypeError(f"points must be a matrix, not {type(points).__name__}")
    if isinstance(points, Sequence):
        if not points:
            return np.empty((0, 0))
        # NumPy rounds large integers that stand beside floats.
        if array.dtype == np.float64 and (np.isfinite(array) & (abs(array) >= float(EXACT))).any():
            array = np.array(points, dtype=object)
    if array.ndim != 2:
        raise ValueError(f"points must be a matrix with a row for each, not of shape {array.shape}")
    return array


def arrow_as_matrix(table: Any) -> NDArray[Any]:
    """A PyArrow table as one matrix, of objects if no other type holds all its values."""
    columns = [np.asarray(column) for column in table.columns]
    kinds = {column.dtype.kind for column in columns}
    if len(kinds) == 1 or kinds <= set("biuf"):
        matrix = np.column_stack(columns) if columns else np.empty((0, 0))
        integers = [column for column in columns if column.dtype.kind in "iu" and len(column)]
        largest = max((max(-int(c.min()), int(c.max())) for c in integers), default=0)
        if matrix.dtype.kind != "f" or largest <= EXACT:
            return matrix
    return np.array([column.to_pylist() for column in table.columns], dtype=object).T


def as_native(table: Any, chosen: Chosen) -> NDArray[Any]:
    """`as_table`'s result as a contiguous matrix of a native type, in each column's order."""
    if type(table) is np.ndarray:
        array = table
    elif chosen is None and _frames.is_frame(table) and _frames.is_plain_matrix(table):
        array = np.asarray(table)
    else:
        return by_columns(table, chosen, in_order)

    if array.dtype not in _NATIVE:
        if array.dtype.kind == "b":
            array = array.view(np.uint8)
        elif array.dtype.newbyteorder("=") in _NATIVE:
            array = array.astype(array.dtype.newbyteorder("="))
        else:
            return by_columns(array, None, in_order)
    flags = array.flags
    return array if flags.forc and flags.aligned else array.copy()


def by_columns(
    table: Any, chosen: Chosen, convert: Callable[[Column, object], NDArray[Any]]
) -> NDArray[np.float64]:
    """A new matrix with what `convert` makes of each column of `as_table`'s result."""
    if isinstance(table, np.ma.MaskedArray):
        pairs = zip(np.asarray(table).T, np.ma.getmaskarray(table).T, strict=True)
        columns = [Column(values[~gaps], gaps) for values, gaps in pairs]
    elif isinstance(table, np.ndarray):
        columns = [Column(values) for values in table.T]
    else:
        positions = None if chosen is None else list(chosen)
        columns = [_frames.read_column(column) for column in _frames.series(table, positions)]

    matrix = np.empty((len(table), len(columns)), order="F")
    for out, column, name in zip(matrix.T, columns, _names(chosen, len(columns)), strict=True):
        if column.gaps is None:
            out[:] = convert(column, name)
        else:
            out[column.gaps], out[~column.gaps] = np.nan, convert(column, name)
    return matrix


def _names(chosen: Chosen, dim: int) -> Sequence[object]:
    return range(dim) if chosen is None else list(chosen.values())


def skips(missing: object) -> bool:
    """Whether the argument `missing` asks to skip the rows that have a gap."""
    if missing not in ("raise", "skip"):
        raise ValueError(f'missing must be "raise" or "skip", not {missing!r}')
    return missing == "skip"


def complete_rows(matrix: NDArray[Any]) -> NDArray[np.bool_] | None:
    """A mask of the rows without a gap, or None if that is all of them."""
    # The minimum is NaN if any value is, and takes no copy to find.
    if matrix.dtype.kind != "f" or not matrix.size or not np.isnan(matrix.min()):
        return None
    complete: NDArray[np.bool_] = ~np.isnan(matrix).any(axis=1)
    return complete


def refuse_gaps(matrix: NDArray[Any], chosen: Chosen) -> None:
    """Raise a ValueError that names the first gap, if there is one."""
    if (complete := complete_rows(matrix)) is not None:
        row = int(complete.argmin())
        name = _names(chosen, matrix.shape[1])[int(np.isnan(matrix[row]).argmax())]
        advice = 'missing="skip" leaves such rows out'
        raise ValueError(f"NaN or a missing value in {cell(row, name)}; {advice}") from None

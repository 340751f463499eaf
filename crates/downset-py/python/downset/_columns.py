"""One column of any type as floats: in the same order for a front, or the same numbers."""

import math
from datetime import date, datetime, timedelta, timezone
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

EXACT = 2**53
"""Integers up to this in size are exact as float64."""

_SECOND = 10**18
_ATTOSECONDS = {"W": 604_800 * _SECOND, "D": 86_400 * _SECOND, "h": 3600 * _SECOND}
_ATTOSECONDS |= {"m": 60 * _SECOND, "s": _SECOND, "ms": 10**15, "us": 10**12, "ns": 10**9}
_ATTOSECONDS |= {"ps": 10**6, "fs": 10**3, "as": 1}

_NUMBER = "a number"


class Column(NamedTuple):
    """The values of a column, without those in the rows that `gaps` marks."""

    values: NDArray[Any]
    gaps: NDArray[np.bool_] | None = None

    def row(self, index: int) -> int:
        """The row of `values[index]`."""
        return index if self.gaps is None else int(np.flatnonzero(~self.gaps)[index])


def cell(row: int, column: object) -> str:
    """A place in a message. `column` is a position, or a name as `repr` gives it."""
    counted = "counted" if isinstance(column, int) else "rows are counted"
    return f"row {row}, column {column} ({counted} from 0)"


def in_order(column: Column, name: object) -> NDArray[Any]:
    """The values if float64 holds them exactly, and else their places in order. A gap is NaN."""
    values = column.values
    _check_type(values, "biufmMO", name)
    if _fits_floats(values):
        return values
    if values.dtype.kind == "O":
        values = _comparable_objects(column, name)
    present = values == values
    places = np.full(len(values), np.nan)
    places[present] = np.unique(values[present], return_inverse=True)[1]
    return places


def as_floats(column: Column, name: object) -> NDArray[Any]:
    """The values, which float64 must hold exactly. A gap is NaN."""
    values = column.values
    _check_type(values, "biufO", name)
    if _fits_floats(values):
        return values
    floats = np.empty(len(values))
    for index, value in enumerate(values):
        try:
            floats[index] = as_float(value)
        except (TypeError, ValueError) as error:
            raise type(error)(f"{cell(column.row(index), name)}: {error}") from None
    return floats


def as_float(value: object) -> float:
    """The float that equals `value`, or NaN for a gap."""
    if isinstance(value, float) or (type(value) is int and -EXACT <= value <= EXACT):
        return float(value)
    kind, number = _comparable(value)
    if kind not in (None, _NUMBER):
        raise TypeError(f"expected a number, found {type(value).__name__}")
    try:
        rounded = float(number)
    except OverflowError:
        raise ValueError("the number is too large for a float") from None
    if kind and rounded != number:
        raise ValueError(f"no float equals {value!r}; pass float(x) to have it rounded")
    return rounded


def _check_type(values: NDArray[Any], kinds: str, name: object) -> None:
    if values.ndim != 1 or (values.dtype.kind not in kinds and len(values)):
        raise TypeError(f"column {name} holds {values.dtype}, not real numbers")


def _fits_floats(values: NDArray[Any]) -> bool:
    kind = values.dtype.kind
    if kind in "iu" and len(values):
        return int(values.min()) >= -EXACT and int(values.max()) <= EXACT
    return kind == "b" or (kind == "f" and values.itemsize <= 8)


def _comparable_objects(column: Column, name: object) -> NDArray[np.object_]:
    numbers = np.empty(len(column.values), object)
    first = None
    for index, value in enumerate(column.values):
        kind, numbers[index] = _comparable(value)
        first = first or kind
        if kind and (numbers[index] is None or kind != first):
            expected = _NUMBER if numbers[index] is None else f"{first} as in the rows above"
            raise TypeError(f"{cell(column.row(index), name)} holds {kind}, not {expected}")
    return numbers


def _comparable(value: Any) -> tuple[str | None, Any]:
    """The kind of `value`, and a number that Python compares exactly with others of that kind.

    A gap has no kind, and is NaN. What has no order has the name of its type, and None.
    """
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = None if np.ma.is_masked(value) else value[()]
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return None, math.nan
    if isinstance(value, date | timedelta | np.datetime64 | np.timedelta64):
        return _comparable_time(value)
    # Python compares its own integers and floats exactly, which NumPy's scalars do not.
    if isinstance(value, np.longdouble) and np.isfinite(value):
        value = Fraction(*value.as_integer_ratio())
    elif isinstance(value, np.floating):
        value = float(value)
    elif isinstance(value, np.generic):
        value = value.item()
    if not isinstance(value, Real | Decimal):
        return type(value).__name__, None
    is_nan = value.is_nan() if isinstance(value, Decimal) else value != value
    return (None, math.nan) if is_nan else (_NUMBER, value)


def _comparable_time(value: Any) -> tuple[str | None, Any]:
    """A duration, or the time since 1970, in attoseconds: NumPy's finest unit."""
    zone = timezone.utc if isinstance(value, datetime) and value.utcoffset() is not None else None
    kind = "a date with a time zone" if zone else "a date without a time zone"
    if isinstance(value, timedelta | np.timedelta64):
        kind = "a duration"
    if hasattr(value, "to_numpy"):
        # The times of pandas have nanoseconds, which Python's lack.
        value = value.to_numpy()
    elif isinstance(value, datetime):
        # Python would compare two times of one zone by the clock, which goes back in autumn.
        value -= datetime(1970, 1, 1, tzinfo=zone)
    elif isinstance(value, date):
        value -= date(1970, 1, 1)
    if isinstance(value, timedelta):
        return kind, value // timedelta(microseconds=1) * _ATTOSECONDS["us"]
    if np.isnat(value):
        return None, math.nan
    if isinstance(value, np.datetime64) and np.datetime_data(value.dtype)[0] in ("Y", "M"):
        value = value.astype("M8[D]")
    unit, step = np.datetime_data(value.dtype)
    # Months and years have no fixed length, so they compare only with their like.
    kind = kind if unit in _ATTOSECONDS else str(value.dtype)
    return kind, int(value.astype(np.int64)) * step * _ATTOSECONDS.get(unit, 1)

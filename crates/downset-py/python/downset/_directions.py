"""The argument `maximise`: which columns count, and which end of each is better."""

import warnings
from collections.abc import Hashable, Mapping, Sequence
from numbers import Integral
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from downset import _frames
from downset._arrays import Chosen


class _Series(Protocol):
    @property
    def index(self) -> Any: ...
    @property
    def iloc(self) -> Any: ...


Maximise: TypeAlias = (
    bool | np.bool_ | Sequence[bool] | NDArray[np.bool_] | Mapping[Any, bool] | _Series
)


def names_in(labelled: Any) -> list[Hashable] | None:
    """The keys of a mapping, or the index of a pandas series unless that is 0, 1, 2 and so on."""
    if isinstance(labelled, Mapping):
        return list(labelled)
    if hasattr(labelled, "iloc") and labelled.ndim == 1 and not is_default(list(labelled.index)):
        return list(labelled.index)
    return None


def is_default(names: list[Hashable]) -> bool:
    """Whether `names` are those that pandas gives to what has none."""
    return names == list(range(len(names)))


def values_in(labelled: Any) -> list[Any]:
    """What stands under each of `names_in`."""
    return list(labelled.values() if isinstance(labelled, Mapping) else labelled)


def choose(table: Any, maximise: Any) -> tuple[Chosen, Any]:
    """The columns of `as_table`'s result that count, and `maximise` by position among those."""
    if type(maximise) in (bool, list) or (names := names_in(maximise)) is None:
        return None, maximise
    is_frame = _frames.is_frame(table)
    if isinstance(maximise, Mapping):
        if not is_frame:
            raise TypeError("maximise names columns, so points must be a data frame")
    elif not is_frame or _is_positional(names, _frames.labels(table)):
        return None, values_in(maximise)
    return locate(names, _frames.labels(table)), values_in(maximise)


def _is_positional(index: list[Hashable], columns: list[Hashable]) -> bool:
    """Whether a series with this index gives its flags by position, and does not choose columns."""
    if index == columns:
        return True
    if not set(index).isdisjoint(columns) or len(index) != len(columns):
        return False
    # Numbers on either side are no names, so there is nothing that should have matched.
    if not any(all(isinstance(name, Integral) for name in side) for side in (index, columns)):
        message = f"maximise is applied by position: none of its labels {index} names a column"
        warnings.warn(message, stacklevel=4)
    return True


def locate(names: Sequence[Hashable], columns: list[Hashable]) -> dict[int, str]:
    """The position of each of `names` among `columns`, with the name as messages show it."""
    if not names:
        raise ValueError("maximise must name at least one column")
    positions: dict[Hashable, list[int]] = {}
    for position, name in enumerate(columns):
        positions.setdefault(name, []).append(position)
    chosen = {}
    for name in names:
        found = positions.get(name, [])
        if not found:
            raise ValueError(f"maximise names the column {name!r}, but there are only {columns}")
        if len(found) > 1:
            raise ValueError(f"maximise names the column {name!r}, and {len(found)} have that name")
        if found[0] in chosen:
            raise ValueError(f"maximise names the column {name!r} twice")
        chosen[found[0]] = repr(name)
    return chosen


def pack(maximise: object) -> bytes:
    """A byte for each flag of `maximise`, which is 1 to maximise."""
    if maximise is False or maximise is None:
        return b"\0"
    if maximise is True:
        return b"\1"
    flags = np.asarray(maximise)
    if flags.dtype.kind == "O" and flags.ndim == 1:
        flags = np.asarray(flags.tolist())
    if flags.dtype.kind not in "biuf" or flags.ndim > 1 or np.ma.is_masked(maximise):
        raise TypeError("maximise must be a bool, or hold a bool for each column")
    if flags.dtype.kind != "b" and not ((flags == 0) | (flags == 1)).all():
        raise ValueError("maximise must hold bools, not weights or numbers of columns")
    return flags.astype(np.uint8).tobytes()


def spread(packed: bytes, dim: int) -> bytes:
    """A byte for each of `dim` columns. A single flag holds for all."""
    if len(packed) == 1 or dim == 0:
        return packed * dim
    if len(packed) != dim:
        raise ValueError(f"maximise has {len(packed)} flags, but there are {dim} columns")
    return packed

"""A Pareto front that is kept as points arrive."""

from __future__ import annotations

import math
import reprlib
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, Set
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from downset import _frames
from downset._arrays import as_table, by_columns, refuse_gaps, skips
from downset._columns import as_float, as_floats
from downset._directions import Maximise, is_default, locate, names_in, pack, values_in
from downset._fronts import Missing, is_nondominated
from downset._native import Front

_Item = TypeVar("_Item")

# The version of the pickled state.
_VERSION = 1


class Archive(Generic[_Item]):
    """The points so far that no other beats, each with an item. Of equal points the first stays.

    Points are kept as floats. A number that no float equals, such as 2**53 + 1, is a ValueError. An
    item is any object; it is not copied, and is let go when its point is beaten. A call that raises
    changes nothing, and threads may share an archive.

    Args:
        maximise: Whether more is better: one flag for each column, or one for all, in which case
            the first point sets the dimension. A dict or a labelled series also names the columns.
            They are then picked by name from dicts, series and data frames.
        missing: With "skip", `add` and `update` pass over a point with NaN or a missing value.

    >>> archive = Archive(maximise=[False, True])
    >>> archive.add((12, 0.6), "a"), archive.add((10, 0.7), "b"), archive.add((10, 0.7), "c")
    (True, True, False)
    >>> list(archive), archive.dominates((11, 0.7))
    ([((10.0, 0.7), 'b')], True)
    """

    __slots__ = ("__weakref__", "_flags", "_front", "_names", "_skip")
    __module__ = "downset"

    def __init__(self, maximise: Maximise = False, *, missing: Missing = "raise") -> None:
        names = names_in(maximise)
        flags = pack(maximise if names is None else values_in(maximise))
        if not flags:
            raise ValueError("maximise must have a flag for at least one column")
        if names is not None:
            locate(names, list(dict.fromkeys(names)))
        self._start(flags, len(flags) > 1 or names is not None, names, skips(missing))

    def _start(self, flags: bytes, sized: bool, names: list[Hashable] | None, skip: bool) -> None:
        self._flags, self._names, self._skip = flags, names, skip
        self._front = Front(flags, sized)

    @property
    def dim(self) -> int | None:
        """The length of each point, or None until the first point tells."""
        return self._front.dim()

    def __len__(self) -> int:
        return len(self._front)

    def __iter__(self) -> Iterator[tuple[tuple[float, ...], _Item]]:
        """Each point with its item, as they are now, oldest first."""
        points, items = self._front.entries()
        return zip(map(tuple, points.tolist()), items, strict=True)

    def to_numpy(self) -> NDArray[np.float64]:
        """The points, oldest first, as the rows of a new matrix."""
        return self._front.entries()[0]

    def add(self, point: Iterable[Any], item: _Item | None = None) -> bool:
        """Keep `point` unless another beats or equals it, and tell whether it is kept."""
        kept = self._front.add(point, item)
        if kept is None and (floats := self._floats(point, self._skip)) is not None:
            kept = self._front.add(floats, item)
        return kept is True

    def update(self, points: Any, items: Iterable[_Item] | None = None) -> NDArray[np.bool_]:
        """Add a matrix, a data frame or an iterable of points, with one of `items` for each.

        The archive becomes what `add` would make of it, point by point. The result marks the points
        that it holds in the end.

        >>> archive = Archive()
        >>> archive.update([(2, 5), (1, 4), (3, 1)], "abc").tolist(), [item for _, item in archive]
        ([False, True, True], ['b', 'c'])
        """
        matrix = self._matrix(points)
        if _frames.is_frame(items):
            raise TypeError("items must have one for each point; a data frame yields its columns")
        listed = [None] * len(matrix) if items is None else list(items)
        if len(listed) != len(matrix):
            raise ValueError(f"there are {len(matrix)} points, but {len(listed)} items")
        if not len(matrix):
            return np.zeros(0, bool)
        self._check_dim(matrix.shape[1])
        # No point of the batch's own front evicts another, so each that is taken stays.
        kept = is_nondominated(matrix, maximise=np.frombuffer(self._flags, bool), missing="skip")
        if len(rows := np.flatnonzero(kept)):
            front = np.ascontiguousarray(matrix[rows])
            kept[rows] = self._front.add_each(front, [listed[row] for row in rows])
        return kept

    def dominates(self, point: Iterable[Any], *, weakly: bool = False) -> bool:
        """Whether a point of the archive beats `point`, or with `weakly`, beats or equals it."""
        is_equal = self._compare(point)
        return is_equal is not None and (bool(weakly) or not is_equal)

    def __contains__(self, point: Iterable[Any]) -> bool:
        """Whether a point of the archive equals `point`."""
        return self._compare(point) is True

    def clear(self) -> None:
        """Let go of all points and items, and keep the dimension."""
        self._front.clear()

    def _compare(self, point: Iterable[Any]) -> bool | None:
        floats = self._floats(point, False)
        assert floats is not None
        return self._front.compare(floats)

    def _check_dim(self, dim: int) -> None:
        if not dim:
            raise ValueError("a point must have at least one column")
        if self.dim not in (None, dim):
            raise ValueError(f"expected dimension {self.dim}, found {dim}")

    def _values(self, point: Any) -> Any:
        """The values of one point, in the order of the archive's columns."""
        if type(point) in (tuple, list, np.ndarray):
            return point
        if self._names is not None and (labels := names_in(point)) is not None:
            values = values_in(point)
            return [values[position] for position in locate(self._names, labels)]
        misleading = isinstance(point, str | bytes | Mapping | Set) or _frames.is_frame(point)
        if misleading or not isinstance(point, Iterable):
            raise TypeError(f"a point is a sequence of numbers, not {type(point).__name__}")
        return list(point)

    def _floats(self, point: Any, skip: bool) -> list[float] | None:
        """None for a point with a gap that is to be skipped."""
        floats = [x if type(x) is float else as_float(x) for x in self._values(point)]
        if floats and not any(map(math.isnan, floats)):
            return floats
        self._check_dim(len(floats))
        if skip:
            return None
        column = list(map(math.isnan, floats)).index(True)
        place = repr(self._names[column]) if self._names else f"{column} (counted from 0)"
        advice = 'only add and update pass over such a point, with Archive(missing="skip")'
        raise ValueError(f"NaN or a missing value in column {place}; {advice}")

    def _matrix(self, points: Any) -> NDArray[np.float64]:
        if _frames.is_dask(points):
            raise TypeError("reduce a Dask data frame first: filter_dominated(frame).compute()")
        chosen = None
        if _frames.is_frame(points):
            labels = _frames.labels(points)
            if self._names and not (is_default(labels) and set(labels).isdisjoint(self._names)):
                chosen = locate(self._names, labels)
        elif isinstance(points, Sequence) or not hasattr(points, "__array__"):
            points = [self._values(point) for point in points]
        matrix = by_columns(as_table(points), chosen, as_floats)
        if not self._skip:
            refuse_gaps(matrix, chosen)
        return matrix

    def __getstate__(self) -> dict[str, Any]:
        # Plain values, so that a pickle depends on no version of NumPy or of the native code.
        points, items = self._front.entries()
        dim = points.shape[1] or None
        flags = self._flags * dim if dim and len(self._flags) == 1 else self._flags
        return {
            "version": _VERSION,
            "maximise": [bool(flag) for flag in flags],
            "dim": dim,
            "names": self._names,
            "missing": "skip" if self._skip else "raise",
            "points": points.tolist(),
            "items": items,
            "attributes": getattr(self, "__dict__", None) or None,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state["version"] != _VERSION:
            found = f"the archive was stored in format version {state['version']}"
            raise ValueError(f"{found}; this release reads version {_VERSION}")
        sized = state["dim"] is not None
        self._start(bytes(state["maximise"]), sized, state["names"], skips(state["missing"]))
        if state["points"]:
            self._front.add_each(np.array(state["points"], np.float64), state["items"])
        if state["attributes"]:
            vars(self).update(state["attributes"])

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {len(self)}: {reprlib.repr(self.to_numpy().tolist())}>"

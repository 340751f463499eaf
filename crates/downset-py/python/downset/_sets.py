"""Downward- and upward-closed sets of natural vectors."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator
from typing import Any, ClassVar, Final, SupportsFloat, SupportsIndex, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from downset._frames import is_frame, series
from downset._native import Antichain

OMEGA: Final = 2**64 - 1
"""The largest coordinate, for which `math.inf` may be written. In a downset it means "any"."""

Vector: TypeAlias = Iterable[SupportsIndex | SupportsFloat]
Vectors: TypeAlias = Iterable[Vector]

_Set = TypeVar("_Set", bound="_ClosedSet")

# The most elements that `repr` shows.
_SHOWN = 100


class _ClosedSet:
    __slots__ = ("__weakref__", "_antichain")
    _upward: ClassVar[bool]
    _antichain: Antichain

    def __init__(self, vectors: Vectors = (), *, dim: int | None = None) -> None:
        if dim is not None and not 0 <= operator.index(dim) <= OMEGA:
            raise ValueError(f"{dim} is no dimension")
        if isinstance(vectors, _ClosedSet):
            dim = vectors.dim if dim is None else dim
            vectors = vectors.to_numpy() if vectors else ()
        self._antichain = Antichain(_batch(vectors), dim, self._upward)

    @classmethod
    def _of(cls: type[_Set], antichain: Antichain) -> _Set:
        new = object.__new__(cls)
        new._antichain = antichain
        return new

    @property
    def dim(self) -> int | None:
        """The length of each vector, or None until the first vector tells."""
        return self._antichain.dim()

    def __len__(self) -> int:
        """The number of maximal elements of a downset, or of minimal elements of an upset."""
        return len(self._antichain)

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        """The elements that `len` counts, as they are now, in no particular order."""
        return map(tuple, self.to_numpy().tolist())

    def to_numpy(self) -> NDArray[np.uint64]:
        """The elements that `len` counts, as the rows of a new matrix."""
        return self._antichain.elements()

    def __contains__(self, vector: Vector) -> bool:
        """Whether `vector` is in the closure, as an element that `len` counts or not."""
        return self._antichain.contains(_vector(vector))

    def contains_each(self, vectors: Vectors) -> NDArray[np.bool_]:
        """`in` for each of `vectors`. It is fastest on a NumPy matrix of integers."""
        return self._antichain.contains_each(_batch(vectors))

    def add(self, vector: Vector) -> bool:
        """Add `vector` with its closure, and tell whether the set changed."""
        return self._antichain.add(_vector(vector))

    def update(self, *others: Vectors) -> bool:
        """Add each set, or the closure of each batch of vectors. Tell whether the set changed."""
        return self._combine(others, union=True, private=False)

    def intersection_update(self, *others: Vectors) -> bool:
        """Keep what is in all of `others` too, and tell whether the set changed."""
        return self._combine(others, union=False, private=False)

    def union(self: _Set, *others: Vectors) -> _Set:
        """A new set with the vectors of this one and of `others`."""
        new = self.copy()
        new._combine(others, union=True, private=True)
        return new

    def intersection(self: _Set, *others: Vectors) -> _Set:
        """A new set with the vectors that are in this one and in all of `others`."""
        new = self.copy()
        new._combine(others, union=False, private=True)
        return new

    def issubset(self, other: Vectors) -> bool:
        """Whether every vector of this set is in `other`."""
        return self._antichain.is_subset(self._operand(other))

    def issuperset(self, other: Vectors) -> bool:
        """Whether every vector of `other` is in this set."""
        return self._operand(other).is_subset(self._antichain)

    def clear(self) -> None:
        """Empty the set, and keep its dimension."""
        self._antichain = Antichain((), self.dim, self._upward)

    def copy(self: _Set) -> _Set:
        """An equal set. The elements are copied only when one of the two changes."""
        return self._of(self._antichain.copy())

    __copy__ = copy

    def _is_alike(self, other: object) -> bool:
        return isinstance(other, _ClosedSet) and other._upward == self._upward

    def _operand(self, other: Vectors) -> Antichain:
        if not isinstance(other, _ClosedSet):
            return Antichain(_batch(other), self.dim, self._upward)
        if not self._is_alike(other):
            raise TypeError("a Downset does not combine with an Upset")
        if None not in (self.dim, other.dim) and self.dim != other.dim:
            raise ValueError(f"expected dimension {self.dim}, found {other.dim}")
        return other._antichain

    def _combine(self, others: Iterable[Vectors], *, union: bool, private: bool) -> bool:
        changed = False
        # All are read first, so that a bad one changes nothing.
        for operand in [self._operand(other) for other in others]:
            changed |= self._antichain.combine(operand, union, private)
        return changed

    def __or__(self: _Set, other: _Set) -> _Set:
        return self.union(other) if self._is_alike(other) else NotImplemented

    def __and__(self: _Set, other: _Set) -> _Set:
        return self.intersection(other) if self._is_alike(other) else NotImplemented

    def __ior__(self: _Set, other: _Set) -> _Set:
        if not self._is_alike(other):
            return NotImplemented
        self.update(other)
        return self

    def __iand__(self: _Set, other: _Set) -> _Set:
        if not self._is_alike(other):
            return NotImplemented
        self.intersection_update(other)
        return self

    def __le__(self: _Set, other: _Set) -> bool:
        return self.issubset(other) if self._is_alike(other) else NotImplemented

    def __ge__(self: _Set, other: _Set) -> bool:
        return self.issuperset(other) if self._is_alike(other) else NotImplemented

    def __lt__(self: _Set, other: _Set) -> bool:
        if not self._is_alike(other):
            return NotImplemented
        return self.issubset(other) and not self.issuperset(other)

    def __gt__(self: _Set, other: _Set) -> bool:
        if not self._is_alike(other):
            return NotImplemented
        return self.issuperset(other) and not self.issubset(other)

    def __eq__(self, other: object) -> bool:
        if not (isinstance(other, _ClosedSet) and self._is_alike(other)):
            return NotImplemented
        if not (self and other):
            return not (self or other)
        same_shape = (self.dim, len(self)) == (other.dim, len(other))
        return same_shape and self.issubset(other) and self.issuperset(other)

    def __reduce__(self) -> tuple[Any, ...]:
        # Plain integers, so that a pickle depends on no version of NumPy or of the native code.
        return type(self), (), (self.dim, list(self), getattr(self, "__dict__", None))

    def __setstate__(self, state: tuple[int | None, Vectors, dict[str, Any] | None]) -> None:
        dim, elements, attributes = state
        self._antichain = Antichain(elements, dim, self._upward)
        if attributes:
            vars(self).update(attributes)

    def __repr__(self) -> str:
        name = type(self).__name__
        if not self:
            return f"{name}()" if self.dim is None else f"{name}(dim={self.dim})"
        shown = ", ".join(map(str, sorted(map(tuple, self.to_numpy()[:_SHOWN].tolist()))))
        more = f", ... {len(self) - _SHOWN} more" if len(self) > _SHOWN else ""
        return f"{name}([{shown.replace(str(OMEGA), 'OMEGA')}{more}])"


class Downset(_ClosedSet):
    """The vectors of natural numbers that are, in every coordinate, at most one of `vectors`.

    It behaves like a `set`, but `len` and iteration cover only the maximal elements. `vectors` is
    an iterable of vectors, a NumPy matrix or a data frame. Without `dim`, the first vector sets
    the dimension. Coordinates go from 0 to `OMEGA`, and are stored as narrowly as they allow.

    >>> safe = Downset([(3, 1), (1, 3), (1, 1)])
    >>> len(safe), (2, 1) in safe, (2, 2) in safe
    (2, True, False)
    >>> safe & Downset([(2, 2)])
    Downset([(1, 2), (2, 1)])
    """

    __slots__ = ()
    __module__ = "downset"
    _upward = False

    def complement(self) -> Upset:
        """The vectors that are not in the set; also `~set`. It can be exponentially larger.

        >>> Downset([(255, 3)]).complement()
        Upset([(0, 4), (256, 0)])
        """
        return Upset._of(self._antichain.complement())

    __invert__ = complement


class Upset(_ClosedSet):
    """The vectors of natural numbers that are, in every coordinate, at least one of `vectors`.

    It is like `Downset`, but `len` and iteration cover the minimal elements.

    >>> bad = Upset([(3, 1), (1, 3)])
    >>> (1000, 1) in bad, bad.add((4, 4)), bad.add((2, 2))
    (True, False, True)
    """

    __slots__ = ()
    __module__ = "downset"
    _upward = True

    def complement(self) -> Downset:
        """The vectors that are not in the set; also `~set`. It can be exponentially larger.

        >>> Upset([(3, 1)]).complement()
        Downset([(2, OMEGA), (OMEGA, 0)])
        """
        return Downset._of(self._antichain.complement())

    __invert__ = complement


def _vector(vector: Vector) -> Vector:
    """Refuse a data frame, which would be iterated as the labels of its columns."""
    if type(vector) is not tuple and is_frame(vector):
        raise TypeError("a vector is a sequence of natural numbers, not a data frame")
    return vector


def _batch(vectors: Any) -> object:
    """A `uint64` matrix where that is exact, which is read at once; else what can be iterated."""
    if is_frame(vectors):
        columns = [np.asarray(column) for column in series(vectors)]
        if len({column.dtype for column in columns}) != 1:
            return zip(*(column.tolist() for column in columns), strict=True)
        vectors = np.column_stack(columns)
    if not isinstance(vectors, np.ndarray):
        return vectors
    if vectors.ndim == 2 and not isinstance(vectors, np.ma.MaskedArray):
        kind = vectors.dtype.kind
        if vectors.size == 0 or kind in "bu" or (kind == "i" and vectors.min() >= 0):
            exact = vectors if vectors.size else np.empty(vectors.shape, np.uint64)
            return np.require(exact, np.uint64, ["C", "A", "E"])
    return vectors.tolist()

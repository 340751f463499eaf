"""A Dask data frame, reduced in a tree. Only the frame's methods are used, so Dask is optional."""

from collections.abc import Callable
from functools import partial
from typing import Any

# How many fronts are merged at a time. They must fit in one worker's memory together.
_FAN_IN = 8


def reduce_in_tree(frame: Any, front: Callable[[Any], Any]) -> Any:
    """A lazy frame of one partition, with what `front` would leave of the whole of `frame`.

    The front of a union is the front of the fronts. `repartition` joins neighbours in their order,
    so the rows keep theirs, and of equal rows the first stays first.
    """
    # On no rows this checks the arguments now, and not on a worker later.
    meta = front(frame._meta)
    frame = frame.map_partitions(partial(_front_of_partition, front), meta=meta)
    while frame.npartitions > 1:
        frame = frame.repartition(npartitions=-(-frame.npartitions // _FAN_IN))
        frame = frame.map_partitions(front, meta=meta)
    return frame


def _front_of_partition(
    front: Callable[[Any], Any], partition: Any, partition_info: dict[str, Any] | None = None
) -> Any:
    """Dask fills in `partition_info`. An error needs it, since it counts rows in the partition."""
    try:
        return front(partition)
    except (TypeError, ValueError) as error:
        if partition_info is None:
            raise
        raise type(error)(f"partition {partition_info['number']}: {error}") from None

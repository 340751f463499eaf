"""Time `Archive` beside DEAP's `ParetoFront`, one point at a time, and check that they agree.

Usage: python benches/deap_ratio.py [--front N] [--offers N]

Both start from the same front on a sphere. Times are CPU times; making DEAP's individuals is not
timed.
"""

import argparse
import time
from typing import Any

import numpy as np
from deap import base, creator, tools
from numpy.typing import NDArray

import downset


def sphere(rng: np.random.Generator, rows: int, dim: int) -> NDArray[np.float64]:
    points = abs(rng.standard_normal((rows, dim)))
    on_sphere: NDArray[np.float64] = points / np.linalg.norm(points, axis=1, keepdims=True)
    return on_sphere


def individual(point: tuple[float, ...]) -> Any:
    new = getattr(creator, f"Individual{len(point)}")(point)
    new.fitness.values = point
    return new


def race(start: NDArray[np.float64], offers: NDArray[np.float64]) -> tuple[int, float, float]:
    """How many offers were kept, and the seconds for one offer: ours and DEAP's."""
    archive: downset.Archive[Any] = downset.Archive()
    archive.update(start)
    theirs = tools.ParetoFront()
    # No point of the start beats another, so DEAP may skip its quadratic search.
    for point in start.tolist():
        theirs.insert(individual(tuple(point)))
    points = [tuple(point) for point in offers.tolist()]
    individuals = [individual(point) for point in points]

    began = time.thread_time()
    kept = [archive.add(point, item) for point, item in zip(points, individuals, strict=True)]
    between = time.thread_time()
    for item in individuals:
        theirs.update([item])
    ended = time.thread_time()

    assert sorted(archive.to_numpy().tolist()) == sorted(theirs), "the fronts differ"
    return sum(kept), (between - began) / len(points), (ended - between) / len(points)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--front", type=int, default=1000)
    parser.add_argument("--offers", type=int, default=200)
    args = parser.parse_args()

    print("dim\toffers\tkept\tours (us)\tDEAP (us)\tratio")
    for dim in 2, 3, 5:
        creator.create(f"Fitness{dim}", base.Fitness, weights=(-1.0,) * dim)
        creator.create(f"Individual{dim}", list, fitness=getattr(creator, f"Fitness{dim}"))
        rng = np.random.default_rng(dim)
        start = sphere(rng, args.front, dim)
        near = start[rng.integers(0, args.front, args.offers)]
        for name, offers in ("better", near * 0.99999), ("worse", near * 1.01), ("far", near + 1):
            kept, ours, deap = race(start, offers)
            print(f"{dim}\t{name}\t{kept}\t{ours * 1e6:.2f}\t{deap * 1e6:.1f}\t{deap / ours:.1f}")


if __name__ == "__main__":
    main()

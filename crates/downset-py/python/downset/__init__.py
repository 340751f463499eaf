"""Pareto fronts and ranks, and downward- and upward-closed sets of natural vectors.

>>> import downset
>>> downset.is_nondominated([[1.5, 4], [2, 5], [3, -1]]).tolist()
[True, False, True]
>>> (2, 1) in downset.Downset([(3, 1), (1, 3)])
True
"""

from downset._archive import Archive
from downset._fronts import filter_dominated, is_nondominated, pareto_rank
from downset._native import __version__
from downset._sets import OMEGA, Downset, Upset

__all__ = [
    "OMEGA",
    "Archive",
    "Downset",
    "Upset",
    "__version__",
    "filter_dominated",
    "is_nondominated",
    "pareto_rank",
]

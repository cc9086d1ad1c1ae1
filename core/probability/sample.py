"""Weighted random points that stand for a site, or for its outskirts."""

from dataclasses import dataclass

from core.arrays import Array


@dataclass(frozen=True, eq=False)
class Sample:
    """`points` has the rows x and y. A point's weight is the probability it stands for."""

    points: Array
    weights: Array

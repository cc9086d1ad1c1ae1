"""What a record says about the far tail of y, whatever family is fitted to it.

The highest 5% get a generalised Pareto distribution. Its shape has a prior from seas at large, and
its likelihood is discounted because the sea states of one storm are not independent.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from core.arrays import Array
from core.fitting.bootstrap import has_lost_order
from core.fitting.parts import independent_share, whole
from core.fitting.ranked import rank
from core.models.counting import storm_peaks
from core.records.record import Record

TAIL_SHARE = 0.05
TAIL_SCORE = float(-special.ndtri(TAIL_SHARE))
# About the 50-year value of sea states of one to three hours.
FAR_SCORE = 4.5
_USUAL_SHAPE, _SHAPE_DOUBT = -0.02, 0.1
# For Hs: the mean excess over the threshold, as a share of it. Nine seas gave 0.15 to 0.37.
_USUAL_EXCESS, _EXCESS_DOUBT = 0.23, 0.3
# With more, the band missed a heavy tail's 50-year value over one time in ten.
_OBSERVATIONS_PER_STORM = 1.4
_GRID = 48


@dataclass(frozen=True, eq=False)
class TailPosterior:
    """The probability of each pair of a scale and a shape."""

    threshold: float
    scales: Array
    shapes: Array
    weights: Array

    def values(
        self, scores: Array | float, which: int | slice = slice(None), share: float = TAIL_SHARE
    ) -> Array:
        """y at normal scores, if this share of all sea states lies above the threshold."""
        depth, shape = np.log(share) - special.log_ndtr(-scores), self.shapes[which]
        return self.threshold + self.scales[which] * np.expm1(shape * depth) / shape

    def ranked(self, shares: Array) -> list[int]:
        """The pairs at these quantiles of a far value of y."""
        order = np.argsort(self.values(FAR_SCORE))
        places = np.searchsorted(np.cumsum(self.weights[order]), shares)
        return order[np.minimum(places, len(order) - 1)].tolist()


@lru_cache(maxsize=2)
def tail_posterior(record: Record) -> TailPosterior | None:
    """None if nothing lies above the threshold."""
    rows = whole(record)
    heights = rank(rows.y, rows.weights, rows.in_classes)
    threshold = float(heights.at(np.array(TAIL_SCORE)))
    above = heights.scores > TAIL_SCORE
    excess, shares = np.maximum(heights.values[above] - threshold, 0), heights.shares[above]
    if not excess.any():
        return None
    count = TAIL_SHARE * heights.count
    if has_lost_order(record):
        observations = count * independent_share(record)
    else:
        storms = int(np.sum(rows.y[storm_peaks(record)] > threshold))
        observations = min(_OBSERVATIONS_PER_STORM * max(storms, 1), count)
    shares = shares / shares.sum()
    # An even number of shapes leaves out 0, and scale / (1 - shape) is nearly the mean excess.
    grid = np.linspace(-4, 4, _GRID)
    shapes, doubts = (
        axis.ravel() for axis in np.meshgrid(_SHAPE_DOUBT * grid + _USUAL_SHAPE, grid)
    )
    scales = (shares @ excess) * (1 - shapes) * np.exp(1.5 * doubts / np.sqrt(observations))
    with np.errstate(all="ignore"):
        logs = np.log1p(np.outer(shapes / scales, excess)) @ shares
    found = -observations * (np.log(scales) + (1 + 1 / shapes) * logs)
    found = np.nan_to_num(found - ((shapes - _USUAL_SHAPE) / _SHAPE_DOUBT) ** 2 / 2, nan=-np.inf)
    if record.y.variable.symbol == "Hs" and record.state_hours <= 24 and threshold > 0:
        found -= (
            np.log(scales / (1 - shapes) / threshold / _USUAL_EXCESS) / _EXCESS_DOUBT
        ) ** 2 / 2
    weights = np.exp(found - found.max())
    return TailPosterior(threshold, scales, shapes, weights / weights.sum())

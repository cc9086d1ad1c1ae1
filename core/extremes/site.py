"""A fitted conditional extremes model, as a site."""

import numpy as np
from scipy import special

from core.arrays import Array, Indices
from core.extremes.model import StormModel
from core.extremes.notes import extrapolation_notes, site_notes, storm_notes
from core.extremes.orthant import modelled_sides
from core.extremes.simulation import conditional_quantiles, modelled_share, weighted_sample
from core.extremes.storms import find_storms
from core.extremes.tables import parameter_table
from core.frozen import replace
from core.models.interface import Sample
from core.records.peaks import StormRules
from core.tables import Table


class ExtremesSite(
    StormModel, frozen=True, kw_only=True, tag_field="model", tag="conditional-extremes"
):
    event = "storm"
    fitted_by = "storms"

    @property
    def recipe(self) -> None:
        return None

    @property
    def middle(self) -> Array:
        return np.median(self.peak_points, axis=0)

    @property
    def storm_rules(self) -> StormRules:
        chosen = self.settings
        gap = chosen.gap_hours if chosen.peaks_per_year is None else None
        return StormRules(gap, chosen.margin_quantile)

    @property
    def tail_share(self) -> float:
        return modelled_share(self, self.pair[0])

    @property
    def tail_storms(self) -> int:
        return len(self.residuals(self.pair[0])[0])

    @property
    def peak_rows(self) -> Indices:
        assert self.record
        own = self.settings if self.pair[0] == 0 else replace(self.settings, storm_level=None)
        return find_storms(replace(self.record, weights=None), own).rows

    def sample(self, probability: float, samples: int | None, seed: int) -> Sample:
        return weighted_sample(self, probability, samples, seed)

    def from_scores(self, u: Array, v: Array) -> tuple[Array, Array]:
        survival, share = special.ndtr(-u), self.tail_share
        covered = np.minimum(survival, share)
        x = conditional_quantiles(self, *self.pair, covered, special.ndtr(v))
        y = self.margins[self.pair[0]].from_survival(covered)
        # The threshold's own score may come back a rounding error short.
        return x, np.where(survival <= share * (1 + 1e-12), y, np.nan)

    def y_at(self, scores: Array) -> Array:
        return self.margins[self.pair[0]].from_survival(special.ndtr(-scores))

    def parameter_table(self) -> Table:
        return parameter_table(self)

    def orthant_sides(self, scores: Array, probability: float) -> tuple[Array, Array, Array]:
        return modelled_sides(self, scores, probability)

    def peak_notes(self) -> tuple[str, ...]:
        if self.record is None:
            return ()
        if self.pair == (0, 1):
            return storm_notes(self, find_storms(self.record, self.settings))
        # The storms were those of a column that this record may lack, so they cannot be counted.
        return find_storms(self.record, replace(self.settings, storm_level=None)).notes

    def model_notes(self, probability: float) -> tuple[str, ...]:
        return extrapolation_notes(self, probability) + site_notes(self)

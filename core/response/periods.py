"""From one kind of wave period to another, through a spectrum."""

import re
from dataclasses import dataclass

import numpy as np

from core.arrays import Array
from core.errors import InputError
from core.frozen import replace
from core.models.interface import AnySite
from core.models.spectra import GAMMA, SPECTRA, SPECTRUM, USUAL_GAMMA, shape_moment, spectrum_text
from core.models.waves import PERIOD_NAMES, metres_in, period_kind
from core.parameters import Choice, check
from core.tables import Table
from core.variables import Variable

SHOWN_PERIOD = Choice("Show as", "Convert the periods to this kind.", lambda: PERIOD_NAMES)

# Each period is 2π (m_a / m_b)^(1 / (b - a)).
_ORDERS = {"Tz": (0, 2), "Tm": (0, 1), "Te": (-1, 0)}
# Tz / Tp in γ, after DNV-RP-C205. It holds up to γ = 7.
_TZ_POLYNOMIAL = (0.0003341, -0.006230, 0.05037, 0.6673)
# Tp / √Hs, over the range in which a rule changes γ.
_SCALED_PERIODS = np.linspace(3, 6, 1201)
_TINY, _ONE = 1e-9, np.ones(1)


def _ratio(kind: str, height: Array, peak_period: Array, spectrum: str, gamma: float) -> Array:
    """The period of this kind over Tp, from the spectrum's moments, for Hs in m and Tp in s."""
    if kind == "Tp":
        return np.ones_like(peak_period)
    tail, peaks = SPECTRA[spectrum].tail, SPECTRA[spectrum].peaks(height, peak_period, gamma)
    if kind == "Tz" and len(peaks) == 1 and gamma <= 7:
        return np.asarray(np.polyval(_TZ_POLYNOMIAL, peaks[0].gamma), float)
    low, high = (
        sum(
            peak.share
            * (peak_period / peak.period) ** order
            * (shape_moment(order, tail, peak.gamma) / shape_moment(0, tail, peak.gamma))
            for peak in peaks
        )
        for order in _ORDERS[kind]
    )
    return np.power(low / high, 1 / np.ptp(_ORDERS[kind]))


def converting_spectrum(kind: str, spectrum: str) -> str:
    """Two peaks can give one mean period at several Tp, so JONSWAP stands in on the way to Tp."""
    return "jonswap" if kind != "Tp" and spectrum == "torsethaugen" else spectrum


def convert(
    height: Array, period: Array, kind: str, wanted: str, spectrum: str, gamma: float
) -> Array:
    """Heights are in metres and periods in seconds. Tz / Tp of JONSWAP is DNV-RP-C205's."""
    if kind == wanted:
        return period
    spectrum, height = converting_spectrum(kind, spectrum), np.maximum(height, _TINY)
    if not SPECTRA[spectrum].gammas:
        own, other = (_ratio(each, _ONE, _ONE, spectrum, gamma)[0] for each in (kind, wanted))
        return period * (other / own)
    gamma = USUAL_GAMMA
    if kind != "Tp":
        ratios = _ratio(kind, np.ones_like(_SCALED_PERIODS), _SCALED_PERIODS, spectrum, gamma)
        period = period / np.interp(period / np.sqrt(height), ratios * _SCALED_PERIODS, ratios)
    return period * _ratio(wanted, height, np.maximum(period, _TINY), spectrum, gamma)


def waves_of(site: AnySite) -> tuple[float, str]:
    """Metres for each unit of the site's height, and its kind of period. Neither is guessed."""
    y, x = site.variables[-2:]
    if (metres := metres_in(y, x)) is None:
        raise InputError(
            "a wave spectrum needs a wave height in m, cm or ft and a period in s, but this site "
            f"has {y.short_heading} and {x.short_heading}"
        )
    if (kind := site.period_kind) is None:
        raise InputError(
            f"the site does not say which period {x.symbol} is; say whether it is Tp, Tz, Tm or Te",
            "period",
        )
    return metres, kind


def period_notes(site: AnySite) -> tuple[str, ...]:
    named, kind = period_kind(*site.variables[-2:]), site.period_kind
    if named and named != kind:
        return (f"The site's period is taken as {kind}, although its name says {named}.",)
    column = site.record.x.column if site.record else "01"
    if kind == "Tm" != site.period and not re.search(r"01|tm1|mp1|first", column.lower()):
        return (
            f"The record's {column[:60]!r} is taken as the mean period Tm01. Some sources mean "
            "another by it: ERA5's mwp is Te. If so, state the site's period.",
        )
    return ()


@dataclass(frozen=True)
class Conversion:
    """Shows a site's sea states in the `wanted` period. `text` names how."""

    metres: float
    kind: str
    wanted: str
    spectrum: str
    gamma: float
    variable: Variable

    @property
    def text(self) -> str:
        if self.kind == self.wanted:
            return f"The site's period is {self.kind}."
        by = spectrum_text(converting_spectrum(self.kind, self.spectrum), self.gamma)
        how = f"{self.wanted} is converted from the site's {self.kind} by {by}"
        return f"{how}: {self.wanted} = {self.ratio:.4g} {self.kind}." if self.ratio else f"{how}."

    @property
    def ratio(self) -> float | None:
        """Of the wanted period to the site's. None where it changes with the sea state."""
        seas = np.array([[2.0, 1 / self.metres], [8.0, 1 / self.metres]])
        steep, gentle = (self.points(seas)[:, 0] / seas[:, 0]).tolist()
        return steep if np.isclose(steep, gentle, rtol=1e-9) else None

    def points(self, points: Array) -> Array:
        """With the columns x and y."""
        x, y = np.reshape(points, (-1, 2)).T.astype(float)
        how = self.kind, self.wanted, self.spectrum, self.gamma
        return np.column_stack([convert(y * self.metres, x, *how), y])

    def table(self, table: Table) -> Table:
        """A table of contour points or design sea states, whose first columns are x and y."""
        periods = self.points(np.array([row[:2] for row in table.rows], float))[:, 0].tolist()
        rows = [(x, *row[1:]) for x, row in zip(periods, table.rows, strict=True)]
        return Table((self.variable.heading, *table.headings[1:]), rows)


def conversion(
    site: AnySite, wanted: str, spectrum: str = "", gamma: float | None = None
) -> Conversion:
    """By the site's spectrum, unless another is given."""
    spectrum, gamma = site.spectrum_with(spectrum, gamma)
    for declaration, value in ((SHOWN_PERIOD, wanted), (SPECTRUM, spectrum), (GAMMA, gamma)):
        check(declaration, value)
    variable = replace(site.variables[-1], symbol=wanted, name=PERIOD_NAMES[wanted])
    return Conversion(*waves_of(site), wanted, spectrum, gamma, variable)

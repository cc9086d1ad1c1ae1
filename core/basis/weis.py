"""A turbine's sea states as the `metocean_conditions` of WEIS's modelling options."""

import numpy as np

from core.arrays import Array
from core.basis.cases import CaseSettings, Exported, LoadCases, periods_as
from core.basis.lumping import lumped
from core.design.turbine import extreme_state, turbine_unavailable
from core.errors import InputError
from core.levels import Level
from core.notes import MINOR, Note, ranked
from core.response.periods import waves_of

FILE = "metocean_conditions.yaml"
# As WEIS's schema has it, in m/s.
_FASTEST_WIND = 50.0
_FATIGUE = (
    "The sea states for fatigue are lumped by wind bin alone, for the S-N slope {:g} and for no "
    "particular response. The winds below cut-in and above cut-out are not among them."
)
_THIN = (
    "The sea states for fatigue come from the record, and the normal ones from the model. At {} "
    "m/s the record has the lower Hs, or no rows, so the normal one is given for fatigue too."
)
_OWN = (
    "Merge the file into your modelling options. It has the normal, fatigue, severe and extreme "
    "sea states, whichever the table lists. WEIS sets the headings, seeds, γ and the extreme winds "
    "itself."
)


def weis_files(found: LoadCases, settings: CaseSettings) -> Exported:
    import yaml

    site, tables = found.site.whole, found.turbine
    if reason := turbine_unavailable(site):
        raise InputError(f"WEIS takes a turbine's sea states, and {reason}")
    if not (tables and site.formulas):
        raise InputError("WEIS takes a turbine's sea states, and they could not be computed")
    site = site.formulas
    reached = ~np.isnan(tables.states["severe"][:, 1])
    speeds = tables.states["severe"][reached, 2]
    if not len(speeds):
        raise InputError("no wind bin has a severe sea state; lower the cut-in speed", "cut_in")
    if speeds.max() > _FASTEST_WIND:
        raise InputError(f"WEIS takes wind speeds up to {_FASTEST_WIND:g} m/s", "cut_out")

    def in_tp(periods: Array, heights: Array) -> list[list[float]]:
        hs = heights * waves_of(found.site)[0]
        return np.round([hs, periods_as("Tp", found.site, hs, periods)], 4).tolist()

    lumps = lumped(found.site.whole, tables.settings, None, settings.slope)
    by_wind = {each.wind: (each.period, each.height) for each in lumps.states}
    normal = tables.states["normal"]
    fatigue = np.array([by_wind.get(wind, (0, 0)) for wind in normal[:, 2].tolist()], float)
    # In the fastest winds, a record has only a few rows.
    is_thin = fatigue[:, 1] < normal[:, 1]
    fatigue[is_thin] = normal[is_thin, :2]
    states = {"NSS": normal, "fatigue": fatigue, "SSS": tables.states["severe"]}
    conditions: dict[str, object] = {"wind_speed": speeds.tolist()}
    for key, rows in states.items():
        heights, periods = in_tp(*rows[reached, :2].T)
        conditions |= {f"wave_height_{key}": heights, f"wave_period_{key}": periods}
    # WEIS's are for 1 and 50 years, whatever the study is designed for.
    for years in (1, 50):
        state = extreme_state(site, Level(float(years), count=tables.levels[-1].count))
        (height,), (period,) = in_tp(state[1:2], state[:1])
        conditions |= {f"wave_height{years}": height, f"wave_period{years}": period}
    options = {"DLC_driver": {"metocean_conditions": conditions}}
    of_fatigue = _FATIGUE.format(settings.slope)
    said = (f"Written by Seacontour. Periods are Tp. {tables.hub.text}", of_fatigue)
    text = "".join(f"# {' '.join(line.split())}\n" for line in said)
    text += yaml.safe_dump(options, sort_keys=False, default_flow_style=None, width=10**6)
    notes = [*tables.notes, *lumps.notes, of_fatigue, Note(_OWN, MINOR)]
    if site.record and (thin := normal[is_thin & reached, 2].tolist()):
        notes.append(Note(_THIN.format(", ".join(f"{each:g}" for each in thin)), MINOR))
    return Exported({FILE: text.encode()}, tuple(ranked(notes)))

"""A file's Hmax, which can speak against its Hs."""

from dataclasses import replace

import numpy as np

from core.arrays import Array
from core.errors import InputError
from core.progress import silent
from core.records.finding.quantities import HMAX, PARTIAL
from core.records.finding.source import Column, Source
from core.records.options import ReadOptions
from core.records.screening.cleaning import clean
from core.records.screening.flag_codes import may_be_bad
from core.records.screening.flag_runs import NEARLY_ALL

# Of Hmax to Hs. Outside these, the columns are of different seas or in different units.
_USUAL_RATIOS = (1.15, 2.6)


def highest_waves(
    source: Source, height: Column, heights: Array, options: ReadOptions
) -> Array | float:
    """NaN where there is none, and infinite where it is itself in doubt."""
    column = next((c for c in source.columns if c.quantity is HMAX and c.rank < PARTIAL), None)
    if column is None:
        return np.nan
    try:
        in_unit = replace(column, unit=column.unit or height.unit)
        highest = clean(source.read(column, silent)[0], in_unit, options).values
    except InputError:  # It is only evidence, so no reason to refuse the waves.
        return np.nan
    known = np.flatnonzero((highest > 0) & (heights > 0))
    some = known[:: 1 + len(known) // 2000]
    ratio = np.median(highest[some] / heights[some]) if len(some) >= 10 else 0
    if np.sum(at_top := highest == highest[known].max(initial=0)) > 2:  # The sensor's range.
        highest[at_top] = np.inf
    for flag in source.flags:
        if column.heading in flag.subjects and height.heading not in flag.subjects:
            codes, which = flag.read()
            highest[may_be_bad(flag, codes)[which]] = np.inf
    return highest if _USUAL_RATIOS[0] < ratio < _USUAL_RATIOS[1] else np.nan


def unbacked_notes(heights: Array, highest: Array, name: str) -> list[str]:
    """A buoy may lose its Hmax in a real storm, so without a flag this drops nothing."""
    backed = heights[~np.isnan(highest)]
    if len(backed) <= NEARLY_ALL * len(heights) or backed.max() == heights.max():
        return []
    return [
        f"The highest {name}, {heights.max():.4g} m, has no Hmax. Nearly all other rows have one, "
        f"and reach {backed.max():.4g} m. It was kept; if it is a fault, exclude it."
    ]

"""The sea states that load cases are made of: a contour's, a turbine's, or those for fatigue."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from core.basis.cases import CaseSettings, LoadCases, SeaState, load_cases
from core.basis.guided import Group
from core.basis.lumping import Lumped
from core.design.turbine import (
    USUAL_TURBINE,
    TurbineSettings,
    TurbineTables,
    hub_of,
    turbine_unavailable,
)
from core.errors import InputError
from core.models.interface import AnySite
from core.models.waves import SO_STEEP
from core.notes import GRAVE, Note, ranked
from core.progress import Progress
from core.response.directions import signed
from core.response.periods import waves_of


def site_cases(
    site: AnySite,
    groups: Sequence[Group],
    settings: CaseSettings,
    turbine: TurbineSettings = USUAL_TURBINE,
) -> LoadCases:
    """The groups' points are in the site's units, and in the reverse order of its chain."""
    if site.other_variable and (reason := turbine_unavailable(site)):
        raise InputError(
            f"load cases cannot have {site.other_variable.symbol} here: {reason}; fit those, or "
            "draw the waves alone",
            "waves_only",
        )
    metres = waves_of(site)[0]
    hub = hub_of(site, turbine) if site.other_variable else None
    # The flat faces of a convex surface can reach just below a calm.
    states = [
        SeaState(
            y * metres,
            x,
            hub.factor * max(*wind, 0.0) if hub else None,
            None,
            group.headings,
            group.origin,
        )
        for group in groups
        for x, y, *wind in np.reshape(group.points, (-1, len(site.variables))).tolist()
    ]
    found, steep = load_cases(site, states, settings, hub), sum(each.too_steep for each in groups)
    text = f"The sectors' sea states beyond the steepness limit: {steep}. {SO_STEEP}"
    return dataclasses.replace(found, notes=(*found.notes, Note(text))) if steep else found


def turbine_cases(
    site: AnySite, tables: TurbineTables, settings: CaseSettings, headings: tuple[float, ...] = ()
) -> LoadCases:
    """A bin without a sea state is left out, which the tables warn of."""
    metres, rows = waves_of(site)[0], tables.states[settings.turbine]
    shares = tables.shares.tolist() if settings.turbine == "normal" else [None] * len(rows)
    states = [
        SeaState(y * metres, x, wind, share, headings)
        for (x, y, wind), share in zip(rows.tolist(), shares, strict=True)
        if not np.isnan(y)
    ]
    return dataclasses.replace(load_cases(site, states, settings, tables.hub), turbine=tables)


def fatigue_cases(
    site: AnySite,
    found: Lumped,
    tables: TurbineTables | None,
    settings: CaseSettings,
    progress: Progress,
) -> LoadCases:
    """Each has the heading at which it keeps its damage, unless headings are typed."""
    metres, states, notes, first = waves_of(site.waves)[0], [], list[str](), found.states[0]
    origin = found.response and f"Only for {found.response}"
    for each in found.states:
        turn = None if each.misalignment is None else signed(-each.misalignment)
        is_own = each.heading is not None and settings.follows_checks
        headings = ((each.heading or 0) - (turn or 0),) * is_own
        own = (each.height * metres, each.period, each.wind)
        states.append(SeaState(*own, None, headings, origin, turn, each.hours))
    is_turned = first.misalignment is None and any(settings.turns)
    if first.heading is not None and (is_turned or not settings.follows_checks):
        notes.append(
            "The lumped sea states keep the damage at their own headings, which these cases do not "
            "have. Type no headings or misalignments, or lump by a slope."
        )
    if found.spreading:
        text = (
            f"These cases keep the damage only with the check's cos^{found.spreading:g} spreading, "
            "and no exported file sets that. Long-crested, they may do far too little damage. Give "
            "the spreading in your own model."
        )
        notes.append(Note(text, GRAVE))
    made = load_cases(site.waves, states, settings, found.hub)
    said = (
        "A sea state's cases share its hours a year. Their misalignment is anticlockwise, as "
        "headings are, so it has the opposite sign of the lumped sea state's."
    )
    warnings = tuple(ranked([*made.notes, *notes]))
    return dataclasses.replace(made, turbine=tables, basis=(*made.basis, said), notes=warnings)

"""Whether a site's conditional parameters stay in range as far out as they are needed."""

import numpy as np

from core.errors import InputError
from core.frozen import replace
from core.models.component import component_from_scores
from core.models.dependence import Dependence
from core.models.families import FAMILIES
from core.models.interface import Formulas
from core.models.joint import marginal_from_score

# Even with no contour, a site must be sound for all but the rarest thousandth of its sea states.
BODY_RADIUS = 3.1


def _third_fault(site: Formulas, radius: float) -> InputError | None:
    lengths, angles = np.meshgrid(
        np.linspace(0, radius, 24), np.linspace(0, 2 * np.pi, 73), indexing="ij"
    )
    scores = (lengths * np.cos(angles)).ravel(), (lengths * np.sin(angles)).ravel()
    for number, component in enumerate(site.components, 1):
        where = f"component {number}: " if len(site.components) > 1 else ""
        before, third = component.from_scores(*scores), component.distributions[2]
        declarations, family = FAMILIES[third.family].parameters, third.at(*before)
        rules = []
        for name, parameter in third.parameters.items():
            if isinstance(parameter, Dependence):
                values = parameter(*before)
                sound = np.isfinite(values) & (values > declarations[name].low)
                rules.append((f"{name} must be {declarations[name].allowed()}", ~sound, name))
        if disorder := family.disorder:
            rules.append((disorder[0], disorder[1], ""))
        low, high = (family.from_score(np.full(lengths.size, z)) for z in (-radius, radius))
        usable = (np.abs(low) < 1e12) & (np.abs(high) < 1e12) & (high > low)
        rules.append((f"the parameters must give a usable {site.variables[2].symbol}", ~usable, ""))
        for rule, broken, name in rules:
            if broken.any():
                place = " and ".join(
                    f"{variable.symbol} = {values[np.argmax(broken)]:.3g} {variable.unit}".rstrip()
                    for variable, values in zip(site.variables, before, strict=False)
                )
                return InputError(f"{where}{rule}, which fails at {place}", name or None)
    return None


def first_two(site: Formulas) -> Formulas:
    """The model of the first two variables, whatever the third is."""
    parts = tuple(replace(each, distributions=each.distributions[:2]) for each in site.components)
    return replace(
        site,
        variables=site.variables[:2],
        components=parts,
        period="auto",
        record=None,
        recipe=None,
    )


def first_fault(site: Formulas, radius: float) -> InputError | None:
    """What goes wrong, if anything, while the normal score of y is within this radius.

    The error's `field` is the parameter's name.
    """
    if site.dimension > 2:
        with np.errstate(all="ignore"):
            return first_fault(first_two(site), radius) or _third_fault(site, radius)
    scores = np.linspace(-radius, radius, 801)
    with np.errstate(all="ignore"):
        lowest, highest = marginal_from_score(site, scores[[0, -1]])
        for number, component in enumerate(site.components, 1):
            where = f"component {number}: " if len(site.components) > 1 else ""
            y = component.marginal.at().from_score(scores)
            if not np.all(np.abs(y) < 1e12) or not y[-1] - y[0] > 1e-9 * np.abs(y).max():
                return InputError(f"{where}these parameters give no usable {site.y.symbol}")
            y = np.clip(y, lowest, highest)
            declarations = FAMILIES[component.conditional.family].parameters
            for name, parameter in component.conditional.parameters.items():
                if not isinstance(parameter, Dependence):
                    continue
                values = parameter(y)
                bad = np.flatnonzero(~(np.isfinite(values) & (values > declarations[name].low)))
                if len(bad):
                    at = bad[np.argmin(np.abs(scores[bad]))]
                    found = f"{values[at]:.3g}" if np.isfinite(values[at]) else "undefined"
                    return InputError(
                        f"{where}{name} must be {declarations[name].allowed()} for "
                        f"{site.y.symbol} from {y[0]:.3g} to {y[-1]:.3g} {site.y.unit}".rstrip()
                        + f", but is {found} at {y[at]:.3g}",
                        name,
                    )
            rule, broken = component.conditional.at(y).disorder or ("", np.array(False))
            if broken.any():
                at = np.argmin(np.where(broken, np.abs(scores), np.inf))
                place = f"{site.y.symbol} = {y[at]:.3g} {site.y.unit}".rstrip()
                return InputError(f"{where}{rule}, but does not at {place}")
            angles = np.linspace(0, 2 * np.pi, 72)
            x, _ = component_from_scores(
                component, radius * np.sin(angles), radius * np.cos(angles)
            )
            if not np.all(np.abs(x) < 1e12) or not np.ptp(x) > 1e-9 * np.abs(x).max():
                return InputError(f"{where}these parameters give no usable {site.x.symbol}")
    return None


def check_validity(site: Formulas, radius: float = BODY_RADIUS) -> None:
    if fault := first_fault(site, radius):
        raise fault

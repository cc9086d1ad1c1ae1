"""The methods that a report has used, with their references, and the settings that repeat it."""

import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import scipy

from core import __version__
from core.contours.compute import active_options
from core.contours.methods import METHODS
from core.design.settings import STEEPNESS_LIMITS, DesignCheck
from core.design.turbine import turbine_unavailable
from core.evaluation.comparison import Case
from core.frozen import Frozen, declared
from core.models.bounded import BOUNDED
from core.models.depth import HIGHEST_HS, HIGHEST_WAVE
from core.models.interface import AnySite
from core.models.recipe import PRINCIPAL
from core.parameters import Choice, Number
from core.project.project import CheckEntry, ContourEntry, Project, SiteEntry
from core.results.drawings import ContourDrawing, SurfaceDrawing, kind_of
from core.tables import Cell, Table
from core.uncertainty.refits import cannot_refit

ASSUMPTIONS = (
    "Unless it is marked “by storms”, a return period of N years means the probability "
    "d / (N × 365.25 × 24) for each sea state of d hours. A contour takes the "
    "response within a sea state as fixed; a design check says whether it does. "
    "The exceedance bounds hold "
    "for convex failure regions. All probabilities are those of the stated model, and are no "
    "better than it is."
)

_EXCEEDANCE = (
    "The largest probability of a convex failure region that stays outside the contour. The "
    "lower bound is the likeliest supporting half-plane, or region behind a concave stretch. The "
    "upper bound is the likeliest region that is visible from a point of the contour. Adjusting "
    "draws the contour for p / x, with the P-factor x that meets the target. Eskeland (2017); "
    "Huseby, Vanem and Eskeland (2017)."
)
_SURFACES = (
    "In three variables a circle becomes a sphere, and a half-plane a half-space. A convex "
    "surface's exceedance is that of its largest supporting half-space; for any other surface that "
    "is a lower bound. Dahl and Huseby (2018)."
)
_WAVES = (
    "Return values, single waves and responses to the waves alone rest on the model's joint "
    "distribution of height and period, with the third variable integrated out."
)
_DEPTH = (
    f"A single wave breaks at {HIGHEST_WAVE:g} times the depth, after the Coastal Engineering "
    f"Manual. Hs begins to break about 30% lower, at {HIGHEST_HS:g} times it, after Goda (2010). "
    "The limits give warnings, and cap no result."
)
_EXTREMES = (
    "Storm peaks with generalised Pareto tails. Given one large variable y on a common scale, each "
    "other is a·y + y^b·Z, with Z resampled from the residuals. Probabilities are for each storm. "
    "Heffernan and Tawn (2004); Jonathan, Ewans and Flynn (2014)."
)
_BOOTSTRAP = (
    "The contour is drawn for many models that the record could have come from, each fitted to a "
    "resample of whole years or storms. For sea states, three in four get a generalised Pareto "
    "tail of uncertain shape and a bounded conditional distribution, so that the band holds the "
    "doubt about the model's form. The median and the 95% band are taken by angle."
)
_STORMS = (
    "A run of sea states beyond a level counts as one event. A storm above the normal score z "
    "starts in a sea state with the probability 2·T(z, a), where T is Owen's function and a is "
    "fitted to the record's storms. The first variable's persistence is assumed in all directions."
)
_BOUNDED = (
    "Between two bounds, the logit of the logarithm has a sinh-arcsinh distribution, whose "
    "parameters are penalised splines. Jones and Pewsey (2009)."
)
_PRINCIPAL = (
    "The first principal component is inverse Gaussian, and the second normal given it. "
    "Eckert-Gallup, Sallaberry, Dallman and Neary (2016)."
)
_CHECK = (
    "Failure is a response above the capacity. The buffered failure probability is that of the "
    "upper tail whose mean response equals the capacity, so it is never the smaller of the two. "
    "The capacity needed is the response's quantile at the target, and the buffered one the mean "
    "beyond that quantile. FORM replaces the failure region by the half-plane at its nearest point "
    "in normal space. Rockafellar and Royset (2010); Dahl and Huseby (2018)."
)
_LONG_TERM = (
    "A sea state's largest response has the distribution F(r) = exp(−N(r)), where N is the "
    "expected number of peaks above r. The return value solves E[1 − F(r)] = p over all sea states "
    "and headings. On a contour, the governing sea state has the largest median of F at the "
    "heading that governs, and the percentile needed is F there, at that heading's own return "
    "value. Where storms are counted, the rate of sea states above r is multiplied by the record's "
    "own ratio of storms to sea states above r, which tends to 1 beyond the record."
)
_MOORED = (
    "With the bow at the bearing b, waves from d have the heading b − d − 180°. The distribution "
    "of d is that of the record's sea states of like height and period, and each direction's "
    "highest storms get an exponential tail. A model of storm peaks takes the directions of the "
    "recorded storms whose courses it takes."
)
_FATIGUE = (
    "In a sea state the stress ranges are Rayleigh, with the scale a = 2√(2·m0), and come at the "
    "rate ν = √(m2 / m0) / 2π. With N = K / S^m, a second does the damage ν·a^m·Γ(1 + m/2) / K; "
    "with two slopes, each takes its incomplete gamma function. That is summed over the record's "
    "rows, or over the model where there is no record."
)
_WINDOWS = (
    "From each row of the record, the wait is the time to the next run of rows below all limits "
    "that is long enough for the work. A wait that meets a gap counts for as long as it is known. "
    "Kaplan and Meier (1958)."
)
_STEEPNESS = (
    "The steepness is 2πHs / (gT²). For Tz it is limited to 1/10 up to 6 s and 1/15 from 12 s; for "
    "Tp to 1/15 up to 8 s and 1/25 from 15 s; and linearly between. DNV-RP-C205."
)

# Methods cite by author and year; these have their full reference.
_REFERENCES = {
    "Chai and Leira (2018)": "Environmental contours based on inverse SORM. Marine Structures 60, "
    "34–51.",
    "Coastal Engineering Manual": "EM 1110-2-1100, Part II, chapter 1. US Army Corps of Engineers, "
    "2002.",
    "Goda (2010)": "Reanalysis of regular and random breaking wave statistics. Coastal Engineering "
    "Journal 52, 71–106.",
    "Dahl and Huseby (2018)": "Buffered environmental contours.",
    "DNV-RP-C205": "Environmental conditions and environmental loads. Recommended practice, DNV.",
    "Eckert-Gallup, Sallaberry, Dallman and Neary (2016)": "Application of principal component "
    "analysis (PCA) and improved joint probability distributions to the inverse first-order "
    "reliability method (I-FORM) for predicting extreme sea states. Ocean Engineering 112, "
    "307–319.",
    "Jones and Pewsey (2009)": "Sinh-arcsinh distributions. Biometrika 96, 761–780.",
    "Eskeland (2017)": "Environmental contours. Master's thesis, University of Oslo.",
    "Haselsteiner, Ohlendorf, Wosniok and Thoben (2017)": "Deriving environmental contours from "
    "highest density regions. Coastal Engineering 123, 42–51.",
    "Heffernan and Tawn (2004)": "A conditional approach for multivariate extreme values. Journal "
    "of the Royal Statistical Society B 66, 497–546.",
    "Huseby, Vanem and Eskeland (2017)": "Evaluating properties of environmental contours. "
    "European Safety and Reliability Conference, 2101–2109.",
    "Jonathan, Ewans and Flynn (2014)": "On the estimation of ocean engineering design contours. "
    "Journal of Offshore Mechanics and Arctic Engineering 136, 041101.",
    "Huseby, Vanem and Natvig (2013)": "A new approach to environmental contours for ocean "
    "engineering applications based on direct Monte Carlo simulations. Ocean Engineering 60, "
    "124–135.",
    "Derbanne and de Hauteclocque (2019)": "A new approach for environmental contour and "
    "multivariate de-clustering. 38th OMAE Conference.",
    "Forristall (1978)": "On the statistical distribution of wave heights in a storm. Journal of "
    "Geophysical Research 83, 2353–2358.",
    "Forristall (2000)": "Wave crest distributions: observations and second-order theory. Journal "
    "of Physical Oceanography 30, 1931–1943.",
    "Haver and Nyhus (1986)": "A wave climate description for long term response calculations. 5th "
    "OMAE Symposium, volume 4, 27–34.",
    "IEC 61400-3-1": "Wind energy generation systems. Design requirements for fixed offshore wind "
    "turbines.",
    "Li, Gao and Moan (2015)": "Joint distribution of environmental condition at five European "
    "offshore sites for design of combined wind and wave energy devices. Journal of Offshore "
    "Mechanics and Arctic Engineering 137, 031901.",
    "OMAE 2020": "Haselsteiner, Sander, Ohlendorf and Thoben: Global hierarchical models for wind "
    "and wave contours. OMAE2020-18668.",
    "Vanem and Bitner-Gregersen (2012)": "Stochastic modelling of long-term trends in the wave "
    "climate and its potential impact on ship structural loads. Applied Ocean Research 37, "
    "235–248.",
    "Vanem and Bitner-Gregersen (2015)": "Alternative environmental contours for marine structural "
    "design: a comparison study. Journal of Offshore Mechanics and Arctic Engineering 137, 051601.",
    "Kaplan and Meier (1958)": "Nonparametric estimation from incomplete observations. Journal of "
    "the American Statistical Association 53, 457–481.",
    "Rockafellar and Royset (2010)": "On buffered failure probability in design and optimization "
    "of structures. Reliability Engineering and System Safety 95, 499–510.",
    "Winterstein, Ude, Cornell, Bjerager and Haver (1993)": "Environmental parameters for extreme "
    "response: inverse FORM with omission factors. 6th International Conference on Structural "
    "Safety and Reliability, 551–557.",
}


def _reported(project: Project) -> Iterator[tuple[SiteEntry, list[ContourEntry], list[CheckEntry]]]:
    for entry in (each for each in project.sites if each.shown):
        yield entry, entry.shown_contours, entry.ticked_checks(fatigue=False)


def described_methods(project: Project, comparison: Sequence[Case]) -> list[tuple[str, str]]:
    """Each method's name, and what it does with its reference."""
    reported = list(_reported(project))
    contours = [each for _, own, _ in reported for each in own]
    checks = [each.check for _, _, own in reported for each in own]
    kinds = {kind_of(entry.drawn) for entry, own, _ in reported if own}
    keys = {contour.spec.method for contour in contours if not contour.imported}
    keys |= {case.spec.method for case in comparison}
    used = [(m.label, f"{m.summary} {m.reference}.") for key, m in METHODS.items() if key in keys]
    sites = [entry.site for entry, _, _ in reported]
    parts = [part for site in sites if site.formulas for part in site.formulas.components]
    levels = [each.spec.level for each in contours]
    levels += [check.level for check in checks]
    others = (
        (
            "Bounded distribution",
            _BOUNDED,
            any(one.family == BOUNDED for p in parts for one in p.distributions),
        ),
        ("Principal components", _PRINCIPAL, any(site.fitted_by == PRINCIPAL for site in sites)),
        ("Counting storms", _STORMS, any(level.count == "storms" for level in levels)),
        ("Exceedance", _EXCEEDANCE, ContourDrawing in kinds or comparison),
        ("Surfaces", _SURFACES, SurfaceDrawing in kinds),
        ("Waves over all winds", _WAVES, any(site.other_variable for site in sites)),
        ("Depth limit", _DEPTH, any(site.depth_limit for site in sites)),
        ("Conditional extremes", _EXTREMES, any(site.tail for site in sites)),
        ("Band", _BOOTSTRAP, not all(map(cannot_refit, sites))),
        (
            "Steepness limit",
            _STEEPNESS,
            any(each.sea_states.steepness in ("tz", "tp") for each in contours),
        ),
        ("Design check", _CHECK, any(check.capacity is not None for check in checks)),
        ("Long-term response", _LONG_TERM, any(check.varies for check in checks)),
        ("Bow bearing", _MOORED, any(check.is_moored for check in checks)),
        ("Fatigue", _FATIGUE, any(entry.ticked_checks(fatigue=True) for entry, _, _ in reported)),
        ("Weather windows", _WINDOWS, "windows" in project.report.sections),
    )
    return used + [(name, text) for name, text, is_used in others if is_used]


def references(methods: Iterable[tuple[str, str]]) -> list[str]:
    return cited_sources(text for _, text in methods)


def cited_sources(texts: Iterable[str]) -> list[str]:
    """Of all that these texts cite, with or without brackets, or by the first author."""
    said = re.sub(r"[()]", "", " ".join(texts))

    def is_cited(key: str) -> bool:
        plain = re.sub(r"[()]", "", key)
        return plain in said or re.sub(r"^([\w-]+),.* ", r"\1 et al. ", plain) in said

    listed = sorted(_REFERENCES.items(), key=lambda each: each[0].casefold())
    return [f"{key}. {rest}" for key, rest in listed if is_cited(key)]


def settings_text(value: Frozen, names: Iterable[str] | None = None) -> str:
    """Declared fields as a user would set them again."""
    fields, parts = declared(type(value)), []
    for name in fields if names is None else names:
        declaration, setting = fields[name], getattr(value, name)
        if isinstance(declaration, Choice):
            setting = declaration.options()[setting]
        elif isinstance(declaration, Number):
            setting = declaration.blank if setting is None else f"{setting:.12g} {declaration.unit}"
        elif isinstance(setting, bool):
            setting = "yes" if setting else "no"
        parts.append(f"{declaration.label}: {setting}".strip())
    return "; ".join(parts)


def _simulated(site: AnySite, value: Frozen, solver: str) -> str:
    if site.formulas and solver == "exact":
        return "exact"
    return f"simulated ({settings_text(value, ('samples', 'seed'))})"


def _contour_settings(site: AnySite, entry: ContourEntry) -> Iterator[str]:
    if not entry.imported:
        yield settings_text(entry.spec, ("method", *active_options(site, entry.spec)))
    if entry.adjust:
        yield settings_text(entry, ["criterion"])
    yield f"Evaluation: {_simulated(site, entry.evaluation, entry.evaluation.solver)}"
    if entry.sea_states.steepness != "none":
        yield f"Steepness limit: {STEEPNESS_LIMITS[entry.sea_states.steepness]}"


def reproducing_table(project: Project, comparison: Sequence[Case]) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for entry, contours, checks in _reported(project):
        site = entry.drawn
        if entry.refits and not cannot_refit(site):
            rows.append((site.name, "95% bands", settings_text(entry.refits)))
        if not turbine_unavailable(entry.site):
            rows.append((site.name, "Turbine", settings_text(entry.turbine)))
        for contour in contours:
            rows.append((site.name, contour.label, "; ".join(_contour_settings(site, contour))))
        for each in (*checks, *entry.ticked_checks(fatigue=True)):
            names = [n for n in each.active_fields(site) if n in declared(DesignCheck)]
            names = [n for n in names if n not in ("spectrum", "gamma") or getattr(each.check, n)]
            text = settings_text(each.check, ["source", *names])
            text += f"; {settings_text(each.fatigue)}" * each.is_fatigue
            rows.append((site.name, "Fatigue" if each.is_fatigue else "Design check", text))
    if comparison:
        criterion = settings_text(project.comparison)
        rows.append(("", "Comparison", f"{criterion}; default options; Seed: 1 where simulated"))
    return Table(("Site", "Result", "Settings"), rows)


def version_text() -> str:
    return (
        f"Computed by Seacontour {__version__} with NumPy {np.__version__} and SciPy "
        f"{scipy.__version__}. The project file holds the models, records, settings and seeds, and "
        "the command “seacontour run PROJECT -o FOLDER” computes everything again. Exact results "
        "use no random numbers."
    )

"""Surfaces of three variables, beside virocon."""

import numpy as np

from benchmarks.contours import _alone, _faster, _peak_megabytes
from benchmarks.design import fitted_project, report_seconds
from benchmarks.harness import Row, real_data, seconds, within
from core.contours.spec import ContourSpec
from core.files.site_file import library
from core.fitting.fit import fit_site
from core.levels import Level
from core.models.recipe import Recipe
from core.project.fit_spec import FitSpec
from core.records.options import ReadOptions
from core.records.reading import read_record
from core.surfaces.sections import slice_at
from core.surfaces.surface import compute_surface
from core.uncertainty.bootstrap import slice_band, surface_band
from core.uncertainty.refits import RefitSettings, refits_of

FIFTY = Level(50.0)
WITH_WIND = Recipe(variables=("U10", "Hs", "Tm"))


def _surface(method, points=360):
    spec = ContourSpec(method=method, level=FIFTY, points=points)
    return compute_surface(library()["norway-5"], spec)


def _virocon_iform(points):
    """virocon conditions on one variable only, so its period is given Hs at the usual wind."""
    import virocon

    site = library()["norway-5"]
    wind, height, _ = site.components[0].distributions

    def curves(**functions):
        return {name: virocon.DependenceFunction(each) for name, each in functions.items()}

    own = height.parameters
    heights = curves(alpha=lambda x, _=0: own["scale"](x), beta=lambda x, _=0: own["shape"](x))
    periods = curves(
        mu=lambda x, _=0: np.log(8 + 1.938 * x**0.486),
        sigma=lambda x, _=0: 0.316 * np.exp(-0.145 * x),
    )
    weibull, lognormal = virocon.WeibullDistribution, virocon.LogNormalDistribution
    model = virocon.GlobalHierarchicalModel(
        [
            {"distribution": weibull(*wind.parameters.values())},
            {"distribution": weibull(f_gamma=0), "conditional_on": 0, "parameters": heights},
            {"distribution": lognormal(), "conditional_on": 1, "parameters": periods},
        ]
    )
    return seconds(lambda: virocon.IFORMContour(model, site.target(FIFTY), points), repeats=1)


def _convex_and_buffered():
    taken = seconds(lambda: [_surface(method) for method in ("convex", "buffered")], repeats=1)
    return taken, _peak_megabytes()


def _celtic_record(folder):
    return read_record([folder / "long" / "celtic_sea_1990_2020.csv.gz"], ReadOptions())


def _celtic_fit(folder):
    return seconds(lambda: fit_site(_celtic_record(folder), WITH_WIND), repeats=1)


def _celtic_slice(folder):
    """With the refits."""
    site = fit_site(_celtic_record(folder), WITH_WIND).site

    def work():
        surface = compute_surface(site, ContourSpec(level=FIFTY))
        slice_band(surface_band(surface, refits_of(site, RefitSettings())), 15.0)

    return seconds(work, repeats=1)


def _celtic_report(folder):
    return report_seconds(
        fitted_project(_celtic_record(folder), FitSpec(record=1, recipe=WITH_WIND))
    )


def measure():
    iform = _surface("iform")
    yield within("A slice of the IFORM surface", seconds(lambda: slice_at(iform, 15), 21), 0.03)
    count = len(_surface("iform", 200).vertices)
    ours = seconds(lambda: _surface("iform", 200), 5)
    yield _faster(f"IFORM surface of {count:,} points", ours, _alone(_virocon_iform, count), 20)
    taken, memory = _alone(_convex_and_buffered)
    yield within("Convex and buffered surfaces", taken, 3)
    yield Row("Convex and buffered surfaces, memory", f"{memory:.0f} MB", "500 MB", memory <= 500)
    if folder := real_data():
        task = "Read 31 hourly years and fit three variables"
        yield within(task, _alone(_celtic_fit, folder), 5)
        yield within("A slice of its surface, with a band", _alone(_celtic_slice, folder), 4)
        yield within("Its pdf report", _alone(_celtic_report, folder), 8)

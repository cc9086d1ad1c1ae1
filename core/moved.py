"""Where released names are now, so that scripts that use the old paths keep working."""

import importlib
import sys
from collections.abc import Sequence
from functools import partial
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Each released module that has lost names, and where to look for them. All are within `core`.
MOVED = {
    "contours.compute": "retired",
    "contours.orthant": "extremes.orthant",
    "contours.spec": "contours.options levels",
    "design.along": "design.governing",
    "design.coverage": "design.notes",
    "design.steepness": "design.sea_states models.waves",
    "design.tables": "design.answers",
    "evaluation.summary": "wording retired",
    "extremes.cloud": "extremes.weighted",
    "extremes.margin": "models.margin",
    "extremes.pareto": "models.pareto",
    "extremes.site": "extremes.model",
    "extremes.storms": "records.peaks",
    "files.codec": "reading_files retired",
    "files.tables": "tables paths",
    "fitting.bootstrap": "retired",
    "fitting.outside": "retired",
    "fitting.parts": "records.record retired",
    "fitting.presets": "models.presets",
    "fitting.tables": "fitting.review models.tables",
    "models.families": "models.family",
    "models.joint": "models.component retired",
    "models.library": "files.site_file",
    "models.reach": "models.validity",
    "models.recipe": "models.choices",
    "models.site": "models.component models.interface",
    "probability.circles": "models.circles",
    "probability.ridge": "models.ridge",
    "probability.sample": "models.interface",
    "probability.sampling": "models.sampling retired",
    "project.edits": "retired",
    "project.results": (
        "results.drawings results.contours results.sites files.contour_reader retired"
    ),
    "records.assembling": "records.building.assembling reading_files",
    "records.cells": "records.formats.cells records.formats.registry",
    "records.choosing": "records.building.choosing records.building.survey records.finding.source",
    "records.netcdf": "records.finding.netcdf_source",
    "records.netcdf_file": "records.formats.netcdf records.finding.cf_times",
    "records.source": "records.finding.source records.spelling.headings",
    "records.unpacking": "records.formats.unpacking records.formats.text records.formats.workbook",
    "report.content": "retired",
    "report.methods": "retired",
    "sites": "retired",
    "uncertainty.bootstrap": "uncertainty.refits",
    "uncertainty.by_angle": "uncertainty.band",
    "uncertainty.tables": "retired",
}
# Released names that have changed, by their released module.
RENAMED = {
    "design.quadrature": {"Cloud": "WeightedStates"},
    "extremes.cloud": {"Cloud": "WeightedStorms", "even_cloud": "even_storms"},
    "extremes.notes": {"reach_notes": "extrapolation_notes"},
    "extremes.simulation": {"conditional_reach": "modelled_share"},
    "fitting.notes": {"reach_notes": "extrapolation_notes"},
    "models.reach": {"check_reach": "check_validity"},
    "probability.circles": {"circle_reach": "circle_support"},
}
MOVED = {module: module for module in RENAMED} | MOVED
# The modules of `records` that went whole into each of its subpackages.
_GROUPED = {
    "building": "scatter",
    "finding": "grid_points layout quantities scatter_table text_source time_columns",
    "formats": "grid workbook",
    "screening": "binning cleaning timeline",
    "spelling": "dates headings labels numbers units",
}
for _package, _names in _GROUPED.items():
    MOVED |= {f"records.{name}": f"records.{_package}.{name}" for name in _names.split()}


def _look_up(module: ModuleType, homes: list[str], renamed: dict[str, str], name: str) -> Any:
    if name == "__all__":
        places = (module, *map(importlib.import_module, homes))
        return [*renamed, *(key for each in places for key in vars(each) if key[0] != "_")]
    for home in () if name.startswith("_") else homes:
        if (now := renamed.get(name, name)) in (names := vars(importlib.import_module(home))):
            return names[now]
    raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")


class Forwarder(MetaPathFinder, Loader):
    """Loads a module in the table as usual, and adds the names that have left it."""

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not fullname.startswith("core.") or fullname.removeprefix("core.") not in MOVED:
            return None
        found = (each.find_spec(fullname, path) for each in sys.meta_path if each is not self)
        spec = next(filter(None, found), ModuleSpec(fullname, None))
        spec.loader, spec.loader_state = self, spec.loader
        return spec

    def exec_module(self, module: ModuleType) -> None:
        name, spec = module.__name__, module.__spec__
        homes = [f"core.{home}" for home in MOVED[name.removeprefix("core.")].split()]
        renamed = RENAMED.get(name.removeprefix("core."), {})
        if spec and spec.loader_state:
            spec.loader = module.__loader__ = spec.loader_state
            spec.loader_state.exec_module(module)
        elif len(homes) == 1 and not renamed:
            module = sys.modules[name] = importlib.import_module(homes.pop(0))
        if homes:
            vars(module)["__getattr__"] = partial(_look_up, module, homes, renamed)

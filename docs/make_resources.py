"""Write the example projects and the icon: `python -m docs.make_resources`."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen, QPolygonF

from app.project_files import EXAMPLES
from core.arrays import Packed
from core.basis.cases import CaseSettings
from core.basis.returns import ReturnSettings
from core.contours.transformed import circle_image
from core.design.settings import DesignCheck
from core.design.sn_curve import Fatigue
from core.design.turbine import TurbineSettings
from core.files.project_file import write_project
from core.files.site_file import library
from core.fitting.example import synthetic_record
from core.frozen import replace
from core.levels import Level
from core.models.component import Component
from core.models.dependence import Dependence
from core.models.distribution import Distribution
from core.models.editing import blank_site
from core.models.recipe import Recipe
from core.project import edits, fits
from core.project.completing import completed
from core.project.fit_spec import FitSpec
from core.project.project import CheckEntry, Project
from core.project.report_settings import ReportSettings
from core.raos.rao import Rao
from core.records.finding.quantities import WIND, WIND_DIRECTION
from core.records.record import Record, Series
from docs.make_synthetic_record import wandering
from resources import FOLDER

# Made up to look like a northern sea: Weibull scale and shape, and the first term of mu.
SEASONS = {
    "Winter": (3.4, 1.65, 1.16),
    "Spring": (2.3, 1.45, 1.08),
    "Summer": (1.3, 1.50, 0.96),
    "Autumn": (2.6, 1.50, 1.05),
}


def synthetic_rao() -> Rao:
    """The roll of a made-up barge: a resonator at 11 s, driven by the waves' slope across it."""
    frequencies, headings = np.linspace(0.1, 2.5, 121), np.arange(0.0, 181, 30)
    ratio, number = frequencies * 11 / (2 * np.pi), frequencies**2 / 9.81
    beam = np.degrees(number) * np.exp(-9 * number) / np.hypot(1 - ratio**2, 0.3 * ratio)
    amplitudes = np.outer(np.maximum(np.sin(np.radians(headings)), 0.05), beam)
    return Rao(
        name="roll",
        unit="deg",
        source="synthetic barge",
        frequencies=Packed(frequencies),
        headings=tuple(headings.tolist()),
        amplitudes=Packed(amplitudes.ravel()),
    )


def whole_study() -> Project:
    project = edits.with_record(completed(Project()), synthetic_record())
    project = fits.with_fits(fits.with_fitted_site(project, project.records[0]))
    site_id, project = project.sites[0].id, edits.with_rao(project, synthetic_rao())
    check = DesignCheck(source="rao", level=Level(50.0), heading_degrees=90.0, capacity=35.0)
    project = edits.with_checks(project, site_id, [CheckEntry(check=check, rao=project.raos[0].id)])
    site = replace(project.sites[0].site, directions="nautical-from", depth=120.0)
    returns, cases = ReturnSettings(by="season"), CaseSettings(headings="90 180")
    report = ReportSettings(project="Example study on synthetic data; not for design", revision="A")
    project = replace(project, report=report.with_section("statistics", True))
    return edits.updated(project, site_id, site=site, returns=returns, cases=cases)


def windy_record() -> Record:
    """The synthetic record, with a made-up wind that follows its waves."""
    record, rng = synthetic_record(), np.random.default_rng(5)
    heights, coming = record.y.values.array, record.direction.values.array
    gusts, turns = (wandering(rng, len(heights), hours) for hours in (10, 20))
    speeds = 4.6 * heights**0.68 * np.exp(gusts * (0.07 + 0.4 / (1 + heights)))
    angles = (coming - 10 + turns * 260 / (2 + speeds)).round() % 360
    wind = Series(WIND.variable, "U10", Packed(speeds.round(1)), height=10.0, minutes=10.0)
    more = (wind, Series(WIND_DIRECTION.variable, "wind direction", Packed(angles)))
    return replace(record, name="Synthetic wind and waves", series=(*record.series, *more))


def wind_turbine() -> Project:
    """On a made-up pile with a natural period of 4 s, whose stress is alike at any heading."""
    frequencies = np.linspace(0.05, 6, 400)
    ratio = frequencies * 4 / (2 * np.pi)
    stress = 11.5 * ratio / (1 + ratio**2) / np.hypot(1 - ratio**2, 0.08 * ratio)
    shape = {"frequencies": Packed(frequencies), "amplitudes": Packed(stress)}
    rao = Rao(name="mudline stress", unit="MPa", source="synthetic pile", **shape)
    project = edits.with_record(completed(Project()), record := windy_record())
    recipe = Recipe(variables=("U10", record.y.column, record.x.column))
    fit_spec = FitSpec(record=project.records[0].id, recipe=recipe)
    project = fits.with_fits(fits.with_fitted_site(project, project.records[0], fit_spec))
    site_id, project = project.sites[0].id, edits.with_rao(project, rao)
    fatigue = CheckEntry(
        check=DesignCheck(source="rao", level=Level(50.0)),
        rao=project.raos[0].id,
        band=True,
        kind="fatigue",
        fatigue=Fatigue(knee=1e7, second_slope=5.0),
    )
    report = ReportSettings(project="Example study on synthetic data; not for design")
    project = replace(project, report=report.with_section("lumped", True))
    return edits.updated(
        edits.with_checks(project, site_id, [fatigue]),
        site_id,
        site=replace(project.sites[0].site, directions="nautical-from", depth=45.0),
        returns=ReturnSettings(sectors=12),
        turbine=TurbineSettings(hub_height=150.0),
        cases=CaseSettings(turbine="fatigue"),
    )


def west_of_shetland() -> Project:
    contours = edits.contours_for(("iform", "convex", "buffered"), [Level(25.0)])
    project = edits.with_site(Project(), library()["west-shetland-total"], contours)
    check = DesignCheck(formula="2*Hs/(1+0.007*(T-30)^2)", capacity=14.0)
    return edits.updated(project, project.sites[0].id, check=check)


def eskeland_study() -> Project:
    methods, years = ("iform", "iso-density", "convex"), (1.0, 10.0, 25.0)
    project = Project()
    for site in library().values():
        if "Eskeland" in site.source:
            contours = edits.contours_for(methods, [Level(each) for each in years])
            project = edits.with_site(project, site, contours)
    comparison = replace(project.comparison, years=years, methods=methods)
    return edits.showing_only(replace(project, comparison=comparison), project.sites[0].id)


def season(name: str, scale: float, shape: float, mu: float) -> Component:
    period = {
        "mu": Dependence("power", (mu, 0.85, 0.25)),
        "sigma": Dependence("exponential", (0.04, 0.2, -0.18)),
    }
    height = Distribution("weibull", {"scale": scale, "shape": shape, "location": 0.5})
    distributions = (height, Distribution("lognormal", period, "Hs"))
    return Component(name=name, weight=1 / len(SEASONS), distributions=distributions)


def seasonal_mixture() -> Project:
    site = replace(
        blank_site(),
        name="Four seasons (illustrative parameters)",
        source="Illustrative parameters, fitted to no real site. Not for design.",
        components=tuple(season(name, *values) for name, values in SEASONS.items()),
    )
    contours = edits.contours_for(("iform", "convex", "highest-density"), [Level(25.0)])
    return edits.with_site(Project(), site, contours)


def icon() -> QImage:
    image = QImage(512, 512, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    painter = QPainter(image)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor("#0b3c5d"))
    painter.drawRoundedRect(QRectF(16, 16, 480, 480), 100, 100)
    rings = [circle_image(library()["north-atlantic"], radius, 180) for radius in (3.6, 2.4, 1.1)]
    low, size = rings[0].min(axis=0), np.ptp(rings[0], axis=0)
    for ring, colour in zip(rings, ("#ffffff", "#56b4e9", "#e69f00"), strict=True):
        points = (ring - low) / size * [330, -330] + [90, 420]
        painter.setPen(QPen(QColor(colour), 22, j=Qt.PenJoinStyle.RoundJoin))
        painter.drawPolygon(QPolygonF([QPointF(x, y) for x, y in points.tolist()]))
    painter.end()
    return image


if __name__ == "__main__":
    projects = (
        whole_study(),
        wind_turbine(),
        west_of_shetland(),
        eskeland_study(),
        seasonal_mixture(),
    )
    for example, project in zip(EXAMPLES.values(), projects, strict=True):
        write_project(example.path, completed(project))
    small = icon().scaled(256, 256, mode=Qt.TransformationMode.SmoothTransformation)
    for suffix in ("png", "ico", "icns"):
        assert small.save(str(FOLDER / f"icon.{suffix}"))

"""A question about one site, as a project, so that it gets the answer that a project would."""

from collections.abc import Iterable
from typing import Any

from core.design.fatigue import SOURCES as FATIGUE_SOURCES
from core.design.settings import DesignCheck
from core.design.sn_curve import Fatigue
from core.errors import InputError
from core.frozen import replace
from core.levels import Level
from core.models.interface import AnySite
from core.progress import Progress, silent
from core.project.completing import completed
from core.project.fits import with_fits
from core.project.project import CheckEntry, ContourEntry, Project, RaoEntry, SiteEntry
from core.project.study import Study
from core.raos.rao import Rao
from core.uncertainty.refits import RefitSettings

# For a question that no return period bears on.
ANY_LEVEL = Level(1.0)


class _OneLevel(Study, frozen=True, kw_only=True):
    """A study that is never stored. It is for the very level that was asked for, so a site that
    cannot count storms refuses, where a project's would count sea states and say so.
    """

    asked: Level

    def __post_init__(self) -> None:
        """Its periods are checked where they are used."""

    def level(self, site: AnySite, years: float | None = None) -> Level:
        return Level(years, count=self.asked.count) if years else self.asked

    def levels(self, site: AnySite) -> list[Level]:
        return list(dict.fromkeys([self.asked, *super().levels(site)]))


def project_of(
    site: AnySite,
    level: Level,
    also_years: Iterable[float] = (),
    refits: RefitSettings | None = None,
    contour: ContourEntry | None = None,
    check: DesignCheck | None = None,
    rao: Rao | None = None,
    fatigue: Fatigue | None = None,
    limit: float | None = None,
    **settings: Any,
) -> Project:
    """The `contour` is the design contour. Without `refits` there are no bands. `settings` are
    further fields of the site's entry. The `check` is one of `fatigue` if that is given, and may
    have a `limit` for the weather windows.
    """
    if fatigue and not (check and check.source in FATIGUE_SOURCES):
        raise InputError("fatigue needs a check whose source is an RAO or a resonator", "source")
    own: dict[str, Any] = {"kind": "fatigue", "fatigue": fatigue} if fatigue else {}
    entry = SiteEntry(
        id=1,
        site=site,
        contours=(replace(contour, id=2),) if contour else (),
        design=2 if contour else None,
        check=check,
        checks=(CheckEntry(id=3, check=check, rao=4, band=True, limit=limit, **own),)
        if check
        else (),
        refits=refits or RefitSettings(0),
        **settings,
    )
    return Project(
        sites=(entry,),
        raos=(RaoEntry(id=4, rao=rao),) if rao else (),
        study=_OneLevel(years=tuple(also_years), asked=level),
    )


def ready(project: Project, progress: Progress = silent) -> Project:
    """As the window has it once it has opened it: completed, and with every fit that is due."""
    return with_fits(completed(project), progress)

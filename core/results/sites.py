"""A site's own answer, and what all its results share: its fit, refits, basis and warnings."""

import dataclasses
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self, TypeVar

from core.basis.maxima import against_the_record
from core.design.everyday import record_text
from core.fitting.notes import extrapolation_notes, site_notes
from core.frozen import replace
from core.levels import Level
from core.models.families import FAMILIES
from core.models.interface import AnySite
from core.models.recipe import PRINCIPAL
from core.models.spectra import spectrum_text
from core.notes import GRAVE, MINOR, SERIOUS, Explained, Note, ranked
from core.progress import Progress, silent
from core.project.completing import study_of
from core.project.fit_spec import Unfitted
from core.project.project import CheckEntry, ContourEntry, Project, SiteEntry
from core.project.study import Study
from core.records.record import Record
from core.results.result import Result, Sheet
from core.results.tasks import PENDING, Outcome, Scheduler, Task
from core.uncertainty.refits import (
    Ranges,
    Refits,
    RefitSettings,
    cannot_refit,
    model_alone,
    refits_of,
    return_value_ranges,
)
from core.variables import chain_names
from core.wording import period_text, with_band

T = TypeVar("T")

_COMMON = 0.4
_EDITED = "The site's model was edited, but this comes from its record, which was not."


@lru_cache(maxsize=32)
def nameless(site: AnySite) -> AnySite:
    """The site as tasks see it, so that renaming it recomputes nothing."""
    return replace(site, name="site", source="")


def fit_of(jobs: Scheduler, site: Unfitted) -> Outcome[AnySite]:
    return jobs.need(Task(Unfitted.fit, (model_alone(site),), f"Fitting {site.record.name}"))


def awaited(jobs: Scheduler, site: AnySite) -> Outcome[Any] | None:
    """Why nothing can be computed for this site yet: its fit is on its way, or has failed."""
    if not isinstance(site := site.whole, Unfitted):
        return None
    found = fit_of(jobs, site)
    return PENDING if found.value else found


def need_for(jobs: Scheduler, site: AnySite, task: Task[T], slot: Hashable = None) -> Outcome[T]:
    """A task whose first argument, left out here, is the site."""
    if cause := awaited(jobs, site):
        return jobs.waiting(cause, slot)
    return jobs.need(dataclasses.replace(task, arguments=(nameless(site), *task.arguments)), slot)


def record_notes(record: Record) -> tuple[str, ...]:
    """A record keeps its warnings as plain text. Without its winters, every number is too low."""
    return tuple(
        Note(text, GRAVE if text.startswith("Seasons are missing") else SERIOUS, "import")
        for text in record.notes
    )


def fit_notes(site: AnySite, level: Level | None, progress: Progress = silent) -> tuple[str, ...]:
    """Warnings about how a site fits its record, which stay with it wherever it goes."""
    if site.tail:
        return site.tail.peak_notes()
    return site_notes(site) + (
        extrapolation_notes(site, level.per_state(site.state_hours)) if level else ()
    )


def site_warnings(
    site: AnySite, level: Level | None, progress: Progress = silent
) -> tuple[str, ...]:
    """All that a user must know of the site's model, fit and record: at a level, or at any."""
    site = site.whole
    notes = site.model_notes(site.target(level) if level else _COMMON) + fit_notes(site, level)
    if level:
        # The fit's own warning says it already, where the record is far out of its reach.
        is_said = any(note.startswith("The model underestimates") for note in notes)
        notes = (*against_the_record(site, level, not is_said), *notes)
    notes += site.wind.notes if site.wind else ()
    if level and site.depth_limit:
        notes += site.depth_notes({site.main_variable: site.return_value(level)})
    return notes + (record_notes(site.record) if site.record else ())


def override_notes(site: AnySite, what: str, spectrum: str, gamma: float | None) -> tuple[str, ...]:
    own, usual = spectrum_text(*site.spectrum_with(spectrum, gamma)), site.spectrum_text
    if own == usual:
        return ()
    return (
        Note(
            f"{what} has a spectrum of its own: {own}, where the site has {usual}.",
            remedy="spectrum",
        ),
    )


def what_is_counted(site: AnySite, level: Level) -> str:
    return "storms" if site.counts_storms(level) else "sea states"


def model_text(site: AnySite) -> str:
    if site.tail:
        return "conditional extremes, of storm peaks"
    if site.formulas is None:
        return "principal components" if site.fitted_by == PRINCIPAL else "not fitted yet"
    parts = site.formulas.components
    families = (
        " or ".join(dict.fromkeys(FAMILIES[p.distributions[n].family].label for p in parts))
        for n in range(len(site.variables))
    )
    names = chain_names(site.variables)
    chain = "; ".join(f"{kind} for {name}" for kind, name in zip(families, names, strict=True))
    return f"a mixture of {len(parts)}, with {chain}" if parts[1:] else chain


def site_basis(site: AnySite, level: Level) -> str:
    """Which model the numbers come from, what their return periods count, and what they mean."""
    what = what_is_counted(site, level)
    if what == "sea states":
        what += f" of {site.state_hours:g} h"
    texts = [f"Model: {model_text(site)}. Return periods count {what}."]
    texts += [site.wind.text] if site.wind else []
    texts += [f"The water is {site.water_depth:g} m deep."] if site.water_depth else []
    if site.recipe and site.recipe.split == "sector" and site.convention.text:
        texts.append(f"Its sectors are of the direction {site.convention.text}.")
    return " ".join(texts)


def _return_value(site: AnySite, level: Level, progress: Progress) -> float:
    return site.return_value(level)


@dataclass(frozen=True)
class SiteTasks:
    """The steps that any of a site's results may need."""

    project: Project
    entry: SiteEntry
    jobs: Scheduler

    @classmethod
    def of(
        cls, project: Project, entry: SiteEntry | ContourEntry | CheckEntry, jobs: Scheduler
    ) -> Self:
        return cls(project, project.owner_of(entry), jobs)

    @property
    def site(self) -> AnySite:
        return self.entry.site

    @property
    def study(self) -> Study:
        return study_of(self.project)

    @property
    def level(self) -> Level:
        """The design level."""
        return self.study.level(self.site)

    @property
    def refit_settings(self) -> RefitSettings:
        return self.entry.refits or RefitSettings()

    @property
    def has_bands(self) -> bool:
        return self.refit_settings.count > 0 and not cannot_refit(self.site)

    def need(self, task: Task[T], slot: Hashable = None) -> Outcome[T]:
        return need_for(self.jobs, self.site, task, slot)

    def need_of_model(self, task: Task[T], slot: Hashable = None) -> Outcome[T]:
        """For a task that the site's spectrum has no bearing on."""
        return need_for(self.jobs, model_alone(self.site), task, slot)

    def refits(self) -> Outcome[Refits[AnySite]]:
        return self.need_of_model(Task(refits_of, (self.refit_settings,), "Refitting", True))

    def return_value(self, level: Level) -> Outcome[float]:
        return self.need_of_model(Task(_return_value, (level,)))

    def return_value_band(self, levels: Iterable[Level]) -> Outcome[Ranges]:
        """With neither a value nor an error if the site has no bands."""
        if not self.has_bands:
            return Outcome()
        if (refits := self.refits()).value is None:
            return self.jobs.waiting(refits)
        return self.need_of_model(Task(return_value_ranges, (tuple(levels), refits.value), "Band"))

    def warnings(self, level: Level | None) -> Outcome[tuple[str, ...]]:
        return self.need_of_model(Task(site_warnings, (level,), "Checking the fit"))

    def parts(
        self,
        found: Outcome[Any],
        level: Level,
        notes: Iterable[str] = (),
        basis: Iterable[str] = (),
        band: Outcome[Any] | None = None,
    ) -> dict[str, Any]:
        """The fields that every result fills in the same way, so that none can forget a warning."""
        site, band, warnings = self.site, band or Outcome(), self.warnings(level)
        notes = [*notes, *(warnings.value or ()), *(band.value.notes if band.value else ())]
        if found.value is not None:
            notes += [f"The band is left out: {band.error}."] if band.error else []
            notes += [f"The fit is not checked: {warnings.error}."] if warnings.error else []
        if self.study.count == "storms" and not (site.can_count_storms or site.tail):
            notes.append(Note("This site counts sea states, as it cannot count storms.", MINOR))
        basis = [
            site_basis(site, level),
            *basis,
            *([self.refit_settings.text] if band.value else ()),
        ]
        return _fields(found, basis, notes, band, warnings)

    def everyday(
        self,
        found: Outcome[Any],
        tabulate: Callable[[Any], Iterable[Sheet]],
        notes: Iterable[str] = (),
        basis: Iterable[str] = (),
    ) -> Result[Any]:
        """The result of a value that comes from the record's own rows, with the value's own words.

        The model, and so its warnings, have a part in it only where there is no record.
        """
        if record := self.site.wave_rows:
            source = f"From the record itself, with no model: {record_text(record)}."
            is_edited = found.value and not (self.site.tail or self.site.recipe)
            warnings = Outcome((*record_notes(record), *[_EDITED] * bool(is_edited)))
        else:
            source, warnings = f"Model: {model_text(self.site)}.", self.warnings(None)
        own = found.value
        notes = [*notes, *(own.notes if own else ()), *(warnings.value or ())]
        basis = [source, *basis, *(own.basis if own else ())]
        parts = _fields(found, basis, notes, Outcome(), warnings)
        parts["headline"] = "No result" if found.error else found.message
        if isinstance(own, Explained):
            parts |= {"headline": own.headline, "remarks": own.remarks}
        return Result(**parts, label=self.site.name, tabulate=tabulate)


def _fields(
    found: Outcome[Any], basis: list[str], notes: list[str], band: Outcome[Any], due: Outcome[Any]
) -> dict[str, Any]:
    return {
        **{each.name: getattr(found, each.name) for each in dataclasses.fields(Outcome)},
        "basis": tuple(dict.fromkeys(basis)),
        "notes": tuple(ranked(notes)),
        "band": band,
        "unfinished": found.stale or band.stale or due.stale,
    }


def finding(band: Outcome[Any]) -> str:
    """What a headline ends with while its band is on its way."""
    return " (finding the band…)" if band.pending else ""


def record_remarks(site: AnySite) -> tuple[str, ...]:
    record, main = site.record, site.main_variable
    if record is None or record.part_of or record.y.variable.name != main.name:
        return ()
    highest = f"{record.y.values.array.max():.3g} {main.unit}".rstrip()
    return (
        f"The record's highest is {highest}, in {period_text(record.years_covered, digits=2)}.",
    )


def design_value(project: Project, entry: SiteEntry, jobs: Scheduler) -> Result[float]:
    """The site's return value for the design return period, with its band."""
    tasks = SiteTasks(project, entry, jobs)
    site, level, main = tasks.site, tasks.level, tasks.site.main_variable
    found, band = tasks.return_value(level), tasks.return_value_band([level])
    headline = "Computing…" if found.pending else "No answer"
    if found.value is not None:
        ends = band.value.around(level, found.value) if band.value else ()
        amount = with_band(found.value, main.unit, *ends)
        headline = f"{level.naming(main.symbol)} {amount}{finding(band)}"
    remarks = [f"That is at any {each.symbol}." for each in [site.other_variable] if each]
    return Result(
        **tasks.parts(found, level, band=band),
        label=site.name,
        headline=headline,
        remarks=(*remarks, *record_remarks(site)),
    )

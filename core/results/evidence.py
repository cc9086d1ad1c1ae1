"""What shows how far a site's fit can be trusted, for the Model tab and the report."""

from core.arrays import Array
from core.contours.contour import Contour
from core.contours.spec import ContourSpec
from core.extremes import diagnostics
from core.extremes.diagnostics import TailDiagnostics
from core.fitting import backtest as halves
from core.fitting.backtest import Backtest
from core.fitting.classes import ClassDiagnostics, class_diagnostics
from core.fitting.diagnostics import Density
from core.fitting.notes import counts_sentence
from core.fitting.review import Review, beside_contour, beside_model, record_density, review_site
from core.models.recipe import MODEL, Recipe
from core.progress import Progress
from core.project.completing import study_of
from core.project.project import Project, RecordEntry, SiteEntry
from core.records import report as record_report
from core.records.inspection import Inspection, inspect_record
from core.records.record import Record
from core.records.report import date_in
from core.results.drawings import ContourDrawing, kind_of
from core.results.sites import need_for
from core.results.tasks import Outcome, Scheduler, Task
from core.uncertainty.refits import model_alone


def _inspected(record: Record, progress: Progress) -> tuple[Inspection, tuple[str, str]]:
    record_report.report_of(record)  # Kept, so that the window's thread need not read the rows.
    return inspect_record(record), record_report.headline_of(record)


def inspection(record: Record, jobs: Scheduler) -> Outcome[tuple[Inspection, tuple[str, str]]]:
    """The record over time, and two sentences on it."""
    return jobs.need(Task(_inspected, (record,), "Looking at the record"))


def density_of(record: Record, jobs: Scheduler) -> Outcome[Density]:
    return jobs.need(Task(record_density, (record,), "Counting sea states"))


def exclusions(entry: RecordEntry) -> tuple[str, ...]:
    """What the user has left out of a record, or brought back, in words."""
    texts = []
    for span in entry.origin.options.spans if entry.origin else ():
        places = (span.first, span.last)
        ends = (f"row {e:.0f}" if span.by_row else date_in(entry.record, e) for e in places)
        verb = "Restored" if span.restore else "Excluded"
        texts.append(f"{verb} by hand: {' to '.join(dict.fromkeys(ends))}.")
    return tuple(texts)


def _models_pair(entry: SiteEntry) -> bool:
    """Whether it is a model of all the sea states of a record of two variables."""
    is_flat = kind_of(entry.site) is ContourDrawing
    return is_flat and entry.site.record is not None and not entry.models_storms


def fit_review(entry: SiteEntry, jobs: Scheduler) -> Outcome[Review]:
    if not _models_pair(entry):
        return Outcome()
    task = Task(review_site, (), "Checking the fit")
    return need_for(jobs, model_alone(entry.site), task, ("review", entry.id))


def fit_by_class(entry: SiteEntry, jobs: Scheduler) -> Outcome[ClassDiagnostics]:
    """In three variables."""
    if kind_of(entry.site) is ContourDrawing or entry.site.record is None:
        return Outcome()
    return need_for(jobs, model_alone(entry.site), Task(class_diagnostics, (), "Checking the fit"))


def storm_counts(project: Project, entry: SiteEntry, jobs: Scheduler) -> Outcome[str]:
    """The study's return values by both ways of counting, as a sentence."""
    if not entry.site.can_count_storms:
        return Outcome()
    return need_for(jobs, entry.site, Task(counts_sentence, (study_of(project).years,)))


def back_test(entry: SiteEntry, jobs: Scheduler) -> Outcome[Backtest]:
    record = entry.site.record
    recipe = entry.fit_spec.recipe if entry.fit_spec else entry.site.recipe
    if not (record and recipe) or entry.models_storms or record.part_of:
        return Outcome()
    return jobs.need(Task(halves.backtest, (record, recipe), "Back-test"))


def other_model(
    project: Project, entry: SiteEntry, jobs: Scheduler
) -> tuple[str, Outcome[Contour]]:
    """The label and the IFORM contour of the model that is drawn beside the site's, if any is."""
    record, fit_spec = entry.site.record, entry.fit_spec
    if not (record and fit_spec and _models_pair(entry)) or fit_spec.part:
        return "", Outcome()
    if not (model := beside_model(record, fit_spec.recipe, fit_spec.beside)):
        return "", Outcome()
    label, spec = MODEL.options()[model], ContourSpec(level=study_of(project).level(entry.site))
    task = Task(beside_contour, (record, Recipe(model=model), spec), f"Fitting {label}")
    return label, jobs.need(task)


def by_threshold(
    project: Project, entry: SiteEntry, jobs: Scheduler
) -> Outcome[tuple[TailDiagnostics, Array]]:
    """How the design value of a model of storm peaks moves with its tail's threshold."""
    if not ((source := project.record_of(entry)) and entry.fit_spec and entry.fit_spec.storms):
        return Outcome()
    asked = (source.record, entry.fit_spec.extremes.for_fitting, study_of(project).design)
    task = Task(diagnostics.return_values, asked, "Trying thresholds")
    return jobs.need(task, ("thresholds", entry.id))

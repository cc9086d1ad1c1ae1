"""The Data tab: the selected record, or the one that the selected site was fitted to."""

from app.record_import import record_buttons
from app.tabs.tab import Tab
from app.workspace import Workspace
from core.project.project import Entry
from core.results.evidence import density_of, exclusions, inspection
from core.results.sites import record_notes
from ui.fitting.figures import contours_figure
from ui.plotting.figure import Figure
from ui.records.data_view import DataView
from ui.records.series_view import series_figure

_NO_RECORD = "This site is a published or typed model. It has no record."


class DataTab(Tab):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.change, self.fit = record_buttons(workspace)
        self.widget = self.view = DataView(self.new_answer(), self.change, self.fit)

    def subject(self) -> Entry | None:
        return self.document.record or self.document.site

    def refresh(self) -> None:
        view, entry, site = self.view, self.document.record, self.document.site
        record = entry.record if entry else site.site.record if site else None
        self.change.setVisible(entry is not None)
        self.fit.setVisible(entry is not None and site is None)
        view.pages.setVisible(record is not None)
        if record is None:
            name, source = (site.site.name, site.site.source) if site else ("", "")
            view.answer.show_answer(name, "No record", source and f"Its source: {source}")
            if self.changed("record"):
                view.series.show_figure(Figure(message=_NO_RECORD))
            return
        found = inspection(record, self.jobs)
        density = density_of(record, self.jobs).value
        if not self.changed("record", record, found.value, found.message, density):
            return
        texts = found.value[1] if found.value else (found.message, "")
        left_out = exclusions(entry) if entry else ()
        view.answer.show_answer(record.name, *texts, *left_out, notes=record_notes(record))
        view.scatter.show_figure(contours_figure(record, density, None, None))
        view.series.setVisible(not record.is_scatter)
        view.pages.setTabVisible(1, record.times is not None)
        view.report.show_record(record if found.value else None)
        figure = Figure(message=found.message)
        if found.value:
            figure = series_figure(found.value[0], record, "")
            if record.times is not None:
                view.coverage.show_record(record)
        view.series.show_figure(figure)

"""The pages that the Model tab has for every site with a record: other models, and the years."""

from app.tabs.tab import Tab
from app.workspace import Workspace
from core.basis.cross_check import Model
from core.basis.returns import ReturnSettings
from core.project import fits
from core.project.project import SiteEntry
from core.results.models import other_models, year_by_year
from ui.fitting.cross_check import CrossCheckView, models_figure, yearly_figures
from ui.plotting.figure import Figure
from ui.widgets.answer import Answer
from ui.widgets.labels import sentence
from ui.widgets.layouts import Pages
from ui.widgets.table import NO_TABLE


class CrossCheckPages(Tab):
    """It adds its pages to others, after the first, and answers in their column."""

    def __init__(self, workspace: Workspace, pages: Pages, answer: Answer) -> None:
        super().__init__(workspace)
        self.view, self.pages, self._answer = CrossCheckView(self._adopt, self._edit), pages, answer
        self._models: tuple[Model, ...] = ()
        pages.insert(1, self.view.pages)
        answer.add_below_warnings(self.view.beside)
        self.view.table.selectionModel().selectionChanged.connect(self._enable_use)

    @property
    def names(self) -> list[str]:
        """Those to offer for the selected site."""
        site = self.document.site
        return [*self.view.pages] if site and site.site.record else []

    def _edit(self, returns: ReturnSettings) -> None:
        if entry := self.document.site:
            self.document.update("change the threshold", entry.id, returns=returns)

    def _choice(self, number: int) -> str:
        is_new = number < len(self._models) and not self._models[number].in_use
        return self._models[number].choice if is_new else ""

    def _enable_use(self) -> None:
        self.view.use.setEnabled(any(map(self._choice, self.view.table.selected_rows())))

    def _adopt(self, number: int) -> None:
        document, entry = self.document, self.document.site
        if entry and (choice := self._choice(number)):
            with self.workspace.reporting("Use the model"):
                document.edit("change the model", *fits.with_model(document.project, entry, choice))
                self.workspace.show_tab("Model", "models")

    def shows(self, entry: SiteEntry | None) -> bool:
        """Whether one of its pages is on show, which it has then refreshed."""
        view, is_own = self.view, entry is not None and self.page in self.view.pages
        view.beside.setVisible(is_own)
        if entry is None or not is_own:
            return False
        view.settings.show_value(entry.returns)
        view.settings.setVisible(self.page == "models")
        (self._show_models if self.page == "models" else self._show_years)(entry)
        return True

    def _show_models(self, entry: SiteEntry) -> None:
        view, found = self.view, self.ask(other_models, entry)
        self._answer.show_result(found)
        view.basis.setText(" ".join(found.basis[1:]))
        if self.changed("models", own := found.value, found.message):
            self._models = own.models if own else ()
            figure = Figure(message=sentence(found.message))
            view.plot.show_figure(models_figure(own, entry.site.main_variable) if own else figure)
            in_use = [number for number, each in enumerate(self._models) if each.in_use]
            view.table.show_table(own.table if own else NO_TABLE, in_use)
            self._enable_use()

    def _show_years(self, entry: SiteEntry) -> None:
        view, found = self.view, self.ask(year_by_year, entry)
        self._answer.show_result(found)
        view.basis.setText(" ".join(found.basis[1:]))
        if self.changed("years", own := found.value, found.message):
            figures = [*yearly_figures(own, entry.site.main_variable)] if own else []
            view.years.show_figures(figures, sentence(found.message), False)
            view.yearly.show_table(own.table if own else NO_TABLE)

"""The sidebar's panels for a design check and for an RAO, and a check's remark in the tree."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from app import rao_import
from app.project_actions import state_site
from app.workspace import Workspace
from core.design import answers
from core.design.formula import FormulaError
from core.design.settings import DesignCheck, ResponseTable
from core.design.surface_check import whole_formula
from core.design.table_reader import Reading, decode_response_table, read_response_table, transposed
from core.frozen import replace
from core.models.interface import AnySite
from core.project.project import CheckEntry, RaoEntry
from core.raos.rao import Rao
from ui.design.check_panel import CheckPanel
from ui.widgets.form import Form
from ui.widgets.labels import button, column
from ui.widgets.layouts import LABEL_WIDTH

_TABLE_FILES = "Tables (*.csv *.txt *.tsv *.dat *.xlsx *.xls)"


def mistake_in(site: AnySite, check: DesignCheck) -> FormulaError | None:
    try:
        if check.source == "formula" and check.has_response:
            whole_formula(site, check)
    except FormulaError as mistake:
        return mistake
    return None


class CheckSettings:
    def __init__(self, workspace: Workspace, apply: Callable[..., object]) -> None:
        self._workspace, self._document = workspace, workspace.document
        made: dict[str, tuple[str, str, Callable[[], object]]] = {
            "paste": ("Paste", "Paste cells from a spreadsheet.", self._paste),
            "open": ("Open…", "Read a CSV, text or xlsx file.", self._open),
            "swap": ("Swap axes", "Exchange the table's rows and columns.", self._swap),
            "rao": (
                "Import…",
                "HydroStar, WAMIT, OrcaFlex, AQWA, Nemoh, Capytaine or a table.",
                self._open_rao,
            ),
            "paste rao": (
                "Paste",
                "A table of amplitudes by period or frequency.",
                self._paste_rao,
            ),
        }
        self.panel = CheckPanel(
            apply,
            partial(state_site, workspace),
            {key: button(*each) for key, each in made.items()},
        )
        self.rao = Form(Rao, lambda rao: apply(rao=rao), ["name", "unit"], LABEL_WIDTH)
        self.panels: dict[type, QWidget] = {
            CheckEntry: self.panel,
            RaoEntry: column(self.rao, margin=9),
        }

    def show_selected(self) -> None:
        document, selected, owner = self._document, self._document.selected, self._document.site
        if isinstance(selected, RaoEntry):
            self.rao.show_value(selected.rao)
        elif isinstance(selected, CheckEntry) and owner:
            design = document.study.level(owner.site)
            self.panel.show_check(document.project, owner.site, selected, design)
            if mistake := mistake_in(owner.site, selected.check):
                self.panel.point_at(mistake)

    def _open_rao(self) -> None:
        if entry := self._document.check:
            rao_import.open_rao(self._workspace, (), entry.id)

    def _paste_rao(self) -> None:
        if entry := self._document.check:
            rao_import.paste_rao(self._workspace, entry.id)

    def _use_table(self, check_id: int, table: ResponseTable) -> None:
        if isinstance(entry := self._document.project.entry(check_id), CheckEntry):
            check = replace(entry.check, source="table", table=table)
            self._document.update("change response table", entry.id, check=check)

    def _load(self, read: Callable[[AnySite], Reading]) -> None:
        owner, entry = self._document.site, self._document.check
        if owner is None or entry is None:
            return

        def use(reading: Reading) -> None:
            table, notes = reading
            self._use_table(entry.id, table)
            self._workspace.notify(
                " ".join(notes) or answers.table_summary(owner.site.waves, table)
            )

        self._workspace.run_briefly("Response table", partial(read, owner.site.waves), use)

    def _paste(self) -> None:
        pasted = QGuiApplication.clipboard().text().encode(errors="replace")
        self._load(partial(decode_response_table, pasted, "Pasted table"))

    def _open(self) -> None:
        paths: list[Path] = self._workspace.dialogs.open_files(
            "Open a response table", [_TABLE_FILES]
        )
        for path in paths:
            self._load(partial(read_response_table, path))

    def _swap(self) -> None:
        if (entry := self._document.check) and entry.check.table:
            with self._workspace.reporting("Response table"):
                self._use_table(entry.id, transposed(entry.check.table))

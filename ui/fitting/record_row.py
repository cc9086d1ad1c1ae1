"""The row in which a record is chosen, imported or removed."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from core.parameters import Choice
from ui.widgets.flow import flow
from ui.widgets.form import FieldGrid
from ui.widgets.labels import button, column, plain_label

_RECORD = Choice("Record", "The record to work on. The project keeps all that were imported.", dict)


class RecordRow(QWidget):
    def __init__(
        self,
        select: Callable[[int], object],
        import_files: Callable[[], object],
        paste: Callable[[], object],
        load_example: Callable[[], object],
        remove: Callable[[], object],
    ) -> None:
        super().__init__()
        grid = FieldGrid()
        grid.setFixedWidth(314)
        self.chooser = grid.add("record", _RECORD, select)
        self.chooser.setPlaceholderText("None yet")
        self.import_files = button(
            "Import…",
            "Read text, NDBC, xlsx or NetCDF files, or a scatter table; or drop them here.",
            import_files,
        )
        self.paste = button("Paste", "Read a record from cells copied in a spreadsheet.", paste)
        self.example = button(
            "Synthetic example",
            "Load ten years of made-up sea states, to try things out.",
            load_example,
        )
        self.remove = button("Remove", "Take this record out of the project.", remove)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (grid, self.import_files, self.paste, self.example, self.remove):
            layout.addWidget(widget)
        layout.addStretch()

    def invitation(self, title: str, text: str) -> QWidget:
        """The page that a tab shows while there is no record."""
        buttons = flow(
            button("Import a record…", "Choose the record's files.", self.import_files.click),
            button("Try the synthetic example", "Ten years of made-up data.", self.example.click),
        )
        card = column(plain_label(title, bold=True), plain_label(text), buttons)
        card.setFixedSize(480, 160)
        page = QWidget()
        QVBoxLayout(page).addWidget(card, 0, Qt.AlignmentFlag.AlignCenter)
        return page

    def show_records(self, names: dict[int, str], chosen: int | None) -> None:
        self.chooser.set_options(names)
        self.chooser.set_value(chosen)
        for widget in (self.chooser, self.remove):
            widget.setEnabled(chosen is not None)

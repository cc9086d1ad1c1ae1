"""What a record holds, what was dropped from it, and its warnings."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QVBoxLayout, QWidget

from core.records.record import Record
from core.records.report import report_of
from ui.widgets.labels import Notice, plain_label, tip


class ReportView(QWidget):
    """It grows with its text, so put it in a scrolling area."""

    def __init__(self) -> None:
        super().__init__()
        self.record: Record | None = None
        self.warnings = Notice()
        self._rows: list[tuple[QLabel, QLabel]] = []
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(3)
        self._grid.setHorizontalSpacing(12)
        self._grid.setColumnStretch(1, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.warnings)
        layout.addLayout(self._grid)
        layout.addStretch()
        self.setToolTip(tip("The rows used and dropped, the gaps, and the time really covered."))

    @property
    def facts(self) -> list[tuple[str, str]]:
        return [(label.text(), text.text()) for label, text in self._rows if not text.isHidden()]

    def _add_row(self) -> None:
        label, text = plain_label(muted=True), plain_label()
        label.setWordWrap(False)
        label.setMinimumWidth(0)
        text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        for place, part in enumerate((label, text)):
            part.setAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignTop)
            self._grid.addWidget(part, len(self._rows), place)
        self._rows.append((label, text))

    def show_record(self, record: Record | None) -> None:
        if record is self.record:
            return
        self.record = record
        facts = report_of(record) if record else ()
        self.warnings.show_notes(record.notes if record else ())
        while len(self._rows) < len(facts):
            self._add_row()
        for number, row in enumerate(self._rows):
            texts = facts[number] if number < len(facts) else ("", "")
            for part, text in zip(row, texts, strict=True):
                part.setText(text)
                part.setVisible(number < len(facts))

"""The column on the right of every tab: the answer, the warnings that matter, then details."""

from collections.abc import Callable, Iterable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QWidget

from core.notes import GRAVE, MINOR, Note, ranked
from core.results.result import Result
from core.wording import counted
from ui.widgets.labels import Notice, button, literal, plain_label, scrolling, tip
from ui.widgets.layouts import Details, fill, flow, split

# A button's text, its tooltip, and what it does.
Remedy = tuple[str, str, Callable[[], object]]
_SHOWN = 2
_WIDTH = 320


class _Warning(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.remedy: Remedy | None = None
        self.notice = Notice()
        self.button = button("", "What would mend this.", lambda: self.remedy and self.remedy[2]())
        self._buttons = flow(self.button)
        fill(self, self.notice, self._buttons, spacing=2)

    def show_note(self, note: Note, remedy: Remedy | None) -> None:
        tone = {GRAVE: "alert", MINOR: "muted"}.get(note.gravity, "caution")
        self.notice.show_notes([note], tone)
        self.remedy = remedy
        if remedy:
            self.button.setText(literal(remedy[0]))
            self.button.setToolTip(tip(remedy[1]))
        self._buttons.setVisible(remedy is not None)


class Warnings(QWidget):
    """The gravest are shown, each with a button if `offer` has one for its remedy."""

    def __init__(self, offer: Callable[[str], Remedy | None]) -> None:
        super().__init__()
        self._offer = offer
        self.notes: list[Note] = []
        self.shown = [_Warning() for _ in range(_SHOWN)]
        self._rest = Notice("muted")
        self.more = Details("", self._rest)
        fill(self, *self.shown, self.more)
        self.hide()

    def text(self) -> str:
        return "\n".join(self.notes)

    def show_notes(self, notes: Iterable[str]) -> None:
        self.notes = ranked(notes)
        first = [note for note in self.notes[:_SHOWN] if note.gravity != MINOR] or self.notes[:1]
        for number, warning in enumerate(self.shown):
            warning.setVisible(number < len(first))
            if number < len(first):
                key = first[number].remedy
                is_new = all(key != note.remedy for note in first[:number])
                warning.show_note(first[number], self._offer(key) if key and is_new else None)
        rest = self.notes[len(first) :]
        self._rest.show_notes(rest)
        self.more.toggle.setText(counted(len(rest), "more warning"))
        self.more.setVisible(bool(rest))
        self.setVisible(bool(self.notes))


class Answer(QWidget):
    """`subject` says what the numbers belong to, and `context` puts them in perspective."""

    def __init__(self, offer: Callable[[str], Remedy | None]) -> None:
        super().__init__()
        self.subject = plain_label(muted=True)
        self.headline = plain_label(bold=True)
        font = self.headline.font()
        font.setPointSizeF(1.25 * font.pointSizeF())
        self.headline.setFont(font)
        self.context, self.basis = plain_label(), plain_label(muted=True)
        for label in (self.headline, self.context):
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.warnings = Warnings(offer)

    def beside(self, main: QWidget, *parts: QWidget, width: int = _WIDTH) -> QSplitter:
        """Lay out the column, with `parts` below the answer, and set it beside the tab's plot."""
        above = (self.subject, self.headline, self.context, self.basis)
        self._column = fill(self, *above, *parts, margins=(8, 8, 8, 8))
        self._column.addStretch(1)
        self.area = scrolling(self)
        self.area.setMinimumWidth(250)
        return split({main: 970 - width, self.area: width}, stretch=main)

    def add_below_warnings(self, part: QWidget) -> None:
        self._column.insertWidget(self._column.indexOf(self.warnings) + 1, part)

    def give_room_to(self, part: QWidget) -> None:
        self._column.setStretchFactor(part, 1000)

    def _show(self, *texts: str, stale: bool) -> None:
        labels = (self.subject, self.headline, self.context, self.basis)
        for label, text in zip(labels, texts, strict=True):
            label.setText(text)
            label.setVisible(bool(text))
        self.headline.setEnabled(not stale)
        self.context.setEnabled(not stale)

    def show_answer(
        self, subject: str, headline: str, *context: str, notes: Iterable[str] = ()
    ) -> None:
        """In place of a result."""
        self._show(subject, headline, " ".join(filter(None, context)), "", stale=False)
        self.warnings.show_notes(notes)

    def show_result(self, found: Result[Any], *context: str, notes: Iterable[str] = ()) -> None:
        """`context` and `notes` add what concerns only the page on show."""
        remarks = " ".join(filter(None, (*found.remarks, *context)))
        basis = "".join(found.basis[:1])
        self._show(found.label, found.headline, remarks, basis, stale=found.stale)
        self.warnings.show_notes([*found.notes, *notes])

    def show_provisional(self, headline: str, *context: str) -> None:
        """In place of a result that is on its way. All else stays where it is."""
        self._show(self.subject.text(), headline, " ".join(context), self.basis.text(), stale=False)

    def mark_stale(self) -> None:
        self.headline.setEnabled(False)
        self.context.setEnabled(False)

"""Labels, notices and buttons. Their text is always plain, so a user's `<b>` stays `<b>`."""

import html
from collections.abc import Callable, Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QFrame, QLabel, QPushButton, QScrollArea, QVBoxLayout, QWidget

from ui.theme import current_theme


def tip(text: str) -> str:
    """A tooltip that wraps and shows the text as it is."""
    return f"<qt>{html.escape(text).replace(chr(10), '<br>')}</qt>" if text else ""


def literal(text: str) -> str:
    """Text for a button or menu, where & would otherwise mark a shortcut."""
    return text.replace("&", "&&")


def plain_label(text: str = "", *, bold: bool = False, muted: bool = False) -> QLabel:
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    label.setMinimumWidth(1)
    if bold:
        font = label.font()
        font.setBold(True)
        label.setFont(font)
    if muted:
        label.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return label


def button(text: str, help_text: str, action: Callable[[], object]) -> QPushButton:
    made = QPushButton(text)
    made.setToolTip(tip(help_text))
    made.setAutoDefault(False)
    made.clicked.connect(lambda: action())
    return made


def column(*parts: QWidget, margin: int = 0, stretch: QWidget | None = None) -> QWidget:
    """Widgets from the top down. Spare height goes to `stretch`, or else below them."""
    holder = QWidget()
    layout = QVBoxLayout(holder)
    layout.setContentsMargins(margin, margin, margin, margin)
    for part in parts:
        layout.addWidget(part, int(part is stretch))
    if stretch is None:
        layout.addStretch()
    return holder


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setWidget(content)
    area.setWidgetResizable(True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return area


class Notice(QLabel):
    """Sentences on a tinted strip, hidden while there are none.

    `tone` is "caution", "alert", "good" or "muted".
    """

    def __init__(self, tone: str = "caution") -> None:
        super().__init__()
        self.tone = tone
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setWordWrap(True)
        self.setMinimumWidth(1)
        self.setContentsMargins(9, 4, 5, 4)
        self.hide()

    def show_notes(self, notes: Iterable[str], tone: str | None = None) -> None:
        self.tone = tone or self.tone
        sentences = [sentence(note) for note in notes if note]
        text = "\n".join(("• " if len(sentences) > 1 else "") + each for each in sentences)
        self.setText(text)
        self.setVisible(bool(text))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, painter = current_theme(), QPainter(self)
        painter.fillRect(self.rect(), theme.colour(self.tone, 0.13))
        painter.fillRect(0, 0, 3, self.height(), theme.colour(self.tone))
        painter.end()
        super().paintEvent(event)


def capital(text: str) -> str:
    """A file name at the start keeps its case."""
    first = text.split(" ", 1)[0]
    is_word = first.isalpha() and first.islower() and first.isascii()
    return text[0].upper() + text[1:] if is_word else text


def sentence(text: str) -> str:
    text = capital(text)
    return text if text.endswith((".", "?", "!", "…")) else f"{text}."

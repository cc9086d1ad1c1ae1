"""The offline manual: the Markdown pages, in a window of their own."""

from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QTextBlockFormat, QTextCursor, QTextDocument
from PySide6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QTextBrowser, QWidget

from resources import FOLDER
from ui.widgets.layouts import size_within_screen

# In reading order; any other page comes after these.
_ORDER = (
    "guide",
    "studies",
    "glossary",
    "methods",
    "records",
    "fitting",
    "extremes",
    "surfaces",
    "design",
    "response",
    "basis",
    "everyday",
    "command-line",
    "scripting",
    "files",
    "installing",
)
_PICTURE_WIDTH = 760
# The list of pages, the margins and the scroll bar.
_BESIDE_PICTURES = 320


def manual_folder() -> Path:
    """Inside the package once installed; beside it in a checkout."""
    packaged = FOLDER / "manual"
    return packaged if packaged.is_dir() else FOLDER.parent / "docs"


def _place(page: Path) -> tuple[int, Path]:
    return (*_ORDER, page.stem).index(page.stem), page


class _Pages(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        image = QImage(str(manual_folder() / "images" / QUrl(name).fileName()))
        ratio = self.devicePixelRatioF()
        smooth = Qt.TransformationMode.SmoothTransformation
        width = min(_PICTURE_WIDTH, self.window().width() - _BESIDE_PICTURES)
        image = image.scaledToWidth(round(width * ratio), smooth)
        image.setDevicePixelRatio(ratio)
        return image


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Seacontour manual")
        size_within_screen(self, 1080, 680)
        self._paths = sorted(manual_folder().glob("*.md"), key=_place)
        self.contents = QListWidget()
        self.contents.setToolTip("The pages of the manual.")
        self.contents.setFixedWidth(230)
        self.contents.setWordWrap(True)
        self.contents.setSpacing(3)
        for path in self._paths:
            self.contents.addItem(path.read_text("utf-8").partition("\n")[0].lstrip("# "))
        self.pages = _Pages()
        self.pages.setOpenLinks(False)
        # If it came only when needed, the first page would stay too wide by its width.
        self.pages.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.pages.document().setDocumentMargin(14)
        self.pages.anchorClicked.connect(lambda url: self.show_page(url.fileName()))
        self.contents.currentRowChanged.connect(self._load)
        layout = QHBoxLayout(self)
        layout.addWidget(self.contents)
        layout.addWidget(self.pages)
        self.contents.setCurrentRow(0)

    def _load(self, row: int) -> None:
        self.pages.setMarkdown(self._paths[row].read_text("utf-8"))
        # Qt's Markdown leaves no room around a heading.
        spacing, block = QTextBlockFormat(), self.pages.document().begin().next()
        spacing.setTopMargin(18)
        spacing.setBottomMargin(6)
        while block.isValid():
            if block.blockFormat().headingLevel():
                QTextCursor(block).mergeBlockFormat(spacing)
            block = block.next()

    def show_page(self, name: str) -> None:
        names = [path.name for path in self._paths]
        if name in names:
            self.contents.setCurrentRow(names.index(name))

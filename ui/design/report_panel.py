"""The report's title block and sections."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImageReader, QPixmap
from PySide6.QtWidgets import QLabel, QWidget

from core.errors import InputError
from core.frozen import declared
from core.parameters import Flag
from core.project.report_settings import SECTIONS, ReportSettings
from ui.plotting.painting import png_bytes
from ui.widgets.flow import flow
from ui.widgets.form import FieldGrid, Form
from ui.widgets.labels import button, column, plain_label
from ui.widgets.layouts import LABEL_WIDTH, fill, row

_LARGEST_LOGO, _SHOWN_LOGO = QSize(1100, 280), QSize(220, 56)
_HINT = "The report holds only the sites, contours and checks that are ticked in the tree."


def logo_png(path: Path) -> bytes:
    """Any picture that Qt reads, no larger than print needs."""
    reader = QImageReader(str(path))
    reader.setAutoTransform(True)
    image = reader.read()
    if image.isNull():
        raise InputError(f"{path.name} is not a picture that can be read: {reader.errorString()}")
    if image.size().boundedTo(_LARGEST_LOGO) != image.size():
        keep, smooth = (
            Qt.AspectRatioMode.KeepAspectRatio,
            Qt.TransformationMode.SmoothTransformation,
        )
        image = image.scaled(_LARGEST_LOGO, keep, smooth)
    return png_bytes(image)


class ReportPanel(QWidget):
    def __init__(
        self, apply: Callable[[ReportSettings], object], choose_logo: Callable[[], object]
    ) -> None:
        super().__init__()
        self.title_block = Form(ReportSettings, apply, declared(ReportSettings), LABEL_WIDTH)
        self.title_block.fields["date"].setPlaceholderText("today")  # type: ignore[union-attr]
        self.logo, self._png = QLabel(), b""
        choose = button(
            "Choose a logo…", "A PNG, JPEG or SVG picture for the first page.", choose_logo
        )
        self._remove = button(
            "Remove it", "Leave the logo out.", lambda: apply(self.title_block.value.with_logo(b""))
        )
        self.sections = FieldGrid()
        for key, section in SECTIONS.items():

            def tick(on: bool, key: str = key) -> None:
                apply(self.title_block.value.with_section(key, on))

            self.sections.add(key, Flag(section.title, section.about), tick)
        left = column(
            plain_label("Title block", bold=True),
            self.title_block,
            flow(choose, self._remove),
            self.logo,
        )
        right = column(
            plain_label("Sections", bold=True), self.sections, plain_label(_HINT, muted=True)
        )
        fill(
            self, row((left, 3), (right, 2), spacing=28, at_top=True), margins=(12, 12, 12, 12)
        ).addStretch()

    def show_settings(self, settings: ReportSettings) -> None:
        self.title_block.show_value(settings)
        self.sections.show_values({key: key in settings.sections for key in SECTIONS})
        self._remove.setVisible(bool(settings.logo))
        if settings.logo_bytes != self._png:
            self._png, picture = settings.logo_bytes, QPixmap()
            if picture.loadFromData(self._png):
                keep, smooth = (
                    Qt.AspectRatioMode.KeepAspectRatio,
                    Qt.TransformationMode.SmoothTransformation,
                )
                picture = picture.scaled(_SHOWN_LOGO, keep, smooth)
            self.logo.setPixmap(picture)

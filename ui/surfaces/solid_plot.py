"""The plot in which a surface is turned."""

from PySide6.QtCore import QEvent, QObject, QPointF, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent

from ui.plotting.figure import Figure
from ui.plotting.plot import Plot
from ui.surfaces.solid import USUAL_VIEW, Mesh, solid_figure

_DEGREES_PER_PIXEL, _DEGREES_PER_KEY = 0.45, 10
_KEYS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}


class SolidPlot(Plot):
    """Dragging, or the arrow keys, turn it."""

    def __init__(self) -> None:
        super().__init__("The surface. Drag it, or use the arrow keys, to turn it.")
        self.angles = USUAL_VIEW
        self._shown: tuple[Mesh, int] | None = None
        self._held = QPointF()

    def show_mesh(self, mesh: Mesh | None, colour: int, message: str) -> None:
        self._shown = (mesh, colour) if mesh else None
        self.view.viewport().installEventFilter(self)
        self.show_figure(
            solid_figure(mesh, colour, self.angles) if mesh else Figure(message=message)
        )

    def turn(self, across: float, down: float) -> None:
        self.angles = self.angles[0] - across, min(max(self.angles[1] + down, -10), 80)
        if self._shown:
            self.show_figure(solid_figure(*self._shown, self.angles))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QMouseEvent):
            return False
        if event.type() == QEvent.Type.MouseMove and event.buttons() & Qt.MouseButton.LeftButton:
            moved = (event.position() - self._held) * _DEGREES_PER_PIXEL
            self.turn(moved.x(), moved.y())
        self._held = event.position()
        return True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if step := _KEYS.get(Qt.Key(event.key())):
            self.turn(step[0] * _DEGREES_PER_KEY, step[1] * _DEGREES_PER_KEY)
        else:
            super().keyPressEvent(event)

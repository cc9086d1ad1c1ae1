"""Panels, plots and dialogs. They show values and emit requests; they compute nothing."""

# pyqtgraph takes whichever Qt binding is loaded first.
import PySide6.QtCore  # noqa: F401

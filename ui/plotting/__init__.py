"""Figures as data, shown with pyqtgraph on screen and painted as vectors for export."""

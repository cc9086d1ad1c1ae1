"""Panels, plots and dialogs. They show values and emit requests; they compute nothing."""

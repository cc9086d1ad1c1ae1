"""The contour methods."""

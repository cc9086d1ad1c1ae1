"""Site, project and contour files."""

"""The views of the Contours and Compare tabs."""

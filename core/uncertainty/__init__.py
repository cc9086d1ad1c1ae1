"""Bootstrap bands around contours."""

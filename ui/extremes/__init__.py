"""The Extremes tab: storm peaks, tails, dependence and contours with bands."""

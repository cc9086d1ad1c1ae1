"""How often a contour is really exceeded, and its adjustment to the target."""

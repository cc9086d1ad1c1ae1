"""Storm peaks and the conditional extremes model."""

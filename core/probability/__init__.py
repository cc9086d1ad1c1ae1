"""Probabilities of regions, by quadrature and by simulation."""

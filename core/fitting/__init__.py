"""From a record to a parametric site model."""

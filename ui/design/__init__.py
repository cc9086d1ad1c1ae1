"""Views of the design sea states and the design check."""

"""Design sea states and the design check."""

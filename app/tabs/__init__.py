"""One controller for each tab: it names the jobs it needs and shows their results."""

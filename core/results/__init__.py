"""Each answer, defined once. The window, the report, the commands and scripts only render it."""

"""Start-up, the command line, the open document, the worker and the wiring."""

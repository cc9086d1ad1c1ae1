"""Speed and memory, measured. Run `python -m benchmarks`."""

from app.main import keep_freed_memory

# As the program runs, in every process; virocon gets the same.
keep_freed_memory()

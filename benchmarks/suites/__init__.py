"""One module a benchmark, each with `run(scratch)` that yields figures."""

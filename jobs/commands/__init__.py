"""One module for each command. `run` does the work and returns the exit code."""

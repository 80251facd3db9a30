"""The work behind the flags of `jobs.cli`, in a module or a package for each command.

Each has a `run`, which takes the parsed flags, prints the result and returns the exit code. `plan`
is a short one to begin with, and `flags` has what they share.
"""

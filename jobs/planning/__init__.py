"""The steps between the tables and the stored plan, which `jobs.pipeline` wires together."""

"""Campaigns: from a TOML file to jobs, from jobs to a SQLite file, and from there to verdicts."""

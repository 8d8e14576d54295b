"""Runs a whole instance on one machine: its folder, its PostgreSQL and its processes."""

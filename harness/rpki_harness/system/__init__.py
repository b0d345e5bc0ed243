"""Processes, signals and files. Nothing here knows about the RPKI."""

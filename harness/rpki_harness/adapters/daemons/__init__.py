"""Validators that keep running, and are read over RTR.

`session` takes any such cache through a scenario's steps. `program` is one that is a separate
program, and `feeding` gives payloads to one that validates nothing.
"""

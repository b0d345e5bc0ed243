"""Runs a validator that is a separate program.

`external` is the base class of such adapters. `workspace` lays out the scratch folder, `mirror`
copies a mirror into it, and `launcher` and `unprivileged` start the program without root's rights.
"""

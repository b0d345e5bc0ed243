"""Checks that the catalogue tests what it claims to. Run from a checkout; never installed.

Three commands each compute a part of the docs, and fail if the page differs: ``python -m
proofs.rules``, ``python -m proofs.census`` and ``python -m proofs.coverage``. ``python -m
proofs.results`` does the same for the tables of a run of the real validators. `survey` builds the
scenarios for them and for the tests, and `clauses` reads the table of sections.
"""

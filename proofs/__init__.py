"""What shows that the catalogue tests something. It is run from a checkout, and never installed.

Three commands each work out a part of the docs, and fail if the page says otherwise:
``python -m proofs.rules``, ``python -m proofs.census`` and ``python -m proofs.coverage``.
``python -m proofs.results`` does the same for the tables of a run of the real validators.
`survey` builds the scenarios for them and for the tests, and `clauses` reads the table of sections.
"""

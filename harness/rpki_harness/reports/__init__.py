"""A run, written for people (terminal, markdown, html) and for programs (junit).

:mod:`.wording` and :mod:`.overview` have the text that they share. Logs, file names and users'
scenarios may hold anything, so each report escapes all text for its own format. The JSON is
written by :mod:`rpki_harness.results.json`.
"""

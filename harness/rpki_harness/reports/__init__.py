"""A run, written for people (terminal, markdown, html) and for programs (json, junit).

:mod:`.wording` has what they say alike. Logs, file names and users' scenarios may hold anything,
so each report escapes all text for its own medium.
"""

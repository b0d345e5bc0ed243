"""Runs scenarios on validators.

`selection` chooses the scenarios, and `runner` builds, serves, validates and judges one of them.
`suite` does that for many, in worker processes that share the results of healthy `twins`. `keep`
saves the evidence for a bug report.
"""

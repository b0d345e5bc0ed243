"""A run as a static site that works from disk, and loads nothing from anywhere else.

:mod:`.matrix` arranges the results for the first page, :mod:`.observed` for a scenario's page,
and :mod:`.drawing` lays out its trees. The templates escape every value; the one script only
hides rows.
"""

from rpki_harness.reports.html.site import write_site

__all__ = ["write_site"]

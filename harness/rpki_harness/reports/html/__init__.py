"""Two static sites, which work from disk and load nothing from anywhere else.

:mod:`.site` writes the site of a run. :mod:`.matrix` arranges the results for its first page, and
:mod:`.subject` and :mod:`.observed` for a scenario's page. :mod:`.catalogue` writes the site of the
scenarios alone, as :mod:`.contents` arranges them, with the text of :mod:`.guide`. Both are made of
:mod:`.pages`, and :mod:`.drawing` lays out their trees. The templates escape every value; the one
script only hides rows.
"""

from rpki_harness.reports.html.catalogue import write_catalogue
from rpki_harness.reports.html.site import write_site

__all__ = ["write_catalogue", "write_site"]

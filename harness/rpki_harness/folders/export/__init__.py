"""Scenarios as fixtures, to be kept in a validator's own repository and read offline::

    index.json              each scenario that was written, and why the others were not
    *.schema.json           for the index and for expected.json
    TOPIC/NAME/             a generated folder

:mod:`.fixture` builds a scenario to last. :mod:`.obstacles` decides whether a mirror can show it,
and :mod:`.paths` whether git can hold it on every system. :mod:`.writing` fills the folder.
"""

from rpki_harness.folders.export.writing import Entry, export

__all__ = ["Entry", "export"]

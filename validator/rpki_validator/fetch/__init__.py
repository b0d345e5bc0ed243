"""Bringing repositories into the store, over RRDP or rsync or from a mirror.

``fetcher`` chooses the transport and remembers what one run has fetched, and ``transfers`` runs
many fetches at once. ``rrdp`` and ``rsync`` speak the protocols, on top of ``https``,
``connections`` and ``folder``. ``rrdp_files`` and ``rrdp_xml`` read RRDP's documents and do no
I/O. Every attempt ends as one entry of the ``log``.
"""

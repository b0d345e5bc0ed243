"""The folder that ``generate`` writes and ``serve`` reads::

    generated.json          the index: origins, and how each step is served
    ta.tal                  each TAL, as it is at the first step that has it
    step-1/
        tals/               the TALs of this step
        mirror/             rsync://HOST:PORT/PATH at HOST:PORT/PATH
        rrdp/               each URL path as a file
        slurm/              the SLURM files, if the scenario has any
        expected.json       the expected payloads and object outcomes
        nginx.conf          with rsyncd.conf, if the tree has a lab's origins

:mod:`.layout` has the paths and the index, and :mod:`.expected` writes ``expected.json``.
:mod:`.scenario` fills a folder from a scenario, and :mod:`.bulk` with a large tree. :mod:`.lab`
adds what other servers need for its :mod:`.origins`. :mod:`.export` writes such a folder for each
of many scenarios, and :mod:`.ageing` finds for how long one holds.
"""

"""How a scenario becomes repositories and expected results.

A scenario function (:mod:`.definition`) receives a :mod:`.scenario` object, on which it builds a
tree, attaches faults and states :mod:`.outcomes`. At the end of each :mod:`.step` the tree is
published, and the files and stated outcomes are saved in a :mod:`.record`. From the records,
:mod:`.derive` computes the :mod:`.expected` result of every other object under one of the
:mod:`.profiles`. The :mod:`.exceptions` of any :mod:`.slurm_files` then apply to the payloads.

Nothing here parses an object or runs a validator.
"""

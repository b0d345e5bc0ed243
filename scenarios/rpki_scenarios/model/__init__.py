"""How a scenario becomes repositories and expectations.

A scenario function (:mod:`.definition`) is handed a :mod:`.scenario`, on which it builds a tree,
attaches faults and states :mod:`.outcomes`. At the end of each :mod:`.step` the tree is published,
and what became of each object goes on :mod:`.record`. From that record :mod:`.derive` works out,
for one of the :mod:`.profiles`, what follows for every other object: the :mod:`.expected` results.

Nothing here parses an object or asks a validator.
"""

"""Trees that do not fit in memory.

A :mod:`.plan` describes the tree in a few numbers for each CA. Any process can then build and sign
a :mod:`.part` of it independently.
"""

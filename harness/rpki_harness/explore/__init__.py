"""Searches random trees for one on which a validator does not give the expected result.

Hypothesis draws a :mod:`.plan`: the shape of a tree, and its changes at each step. :mod:`.script`
writes the plan as a scenario file, with faults from :mod:`.defects`. :mod:`.search` runs that file,
and has Hypothesis shrink the plan for as long as the validator still disagrees. So the saved file
is exactly the one that failed.
"""

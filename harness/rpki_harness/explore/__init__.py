"""Random trees, in search of a validator that disagrees with the model.

Hypothesis draws a :mod:`.plan`: a shape, and what happens to it at each step. :mod:`.script` writes
the plan as a scenario file, with faults from :mod:`.defects`. :mod:`.search` runs that very file,
and has Hypothesis shrink the plan while the disagreement lasts. So what is left on disk is exactly
what failed.
"""

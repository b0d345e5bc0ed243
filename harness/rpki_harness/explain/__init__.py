"""The explanation of a scenario or a rule, as plain values for the terminal and the HTML site.

:mod:`.lesson` builds a scenario and its healthy twin. For each step it gathers an :mod:`.outline`
of the tree, the :mod:`.differences` between the two, the :mod:`.consequences` under each profile
and the :mod:`.resources` along an overclaiming chain. Routers add their :mod:`.sequence`, SLURM files
their :mod:`.exceptions`, and both some :mod:`.routing`. :mod:`.rules` finds a rule's scenarios.
No validator runs: every outcome is one that the scenario expects.
"""

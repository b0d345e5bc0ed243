"""The explanation of a scenario or a rule, as plain values for the terminal and the HTML site.

:mod:`.lesson` builds a scenario and its healthy twin. For each step it gathers an :mod:`.outline`
of the tree, the :mod:`.differences` between the two, the :mod:`.consequences` under each profile
and the :mod:`.resources` along an overclaiming chain. :mod:`.sequence` has the RTR exchange,
:mod:`.exceptions` the SLURM files, and :mod:`.routing` what goes with either.
:mod:`.rules` finds the scenarios for a rule.
No validator runs: every outcome is one that the scenario expects.
"""

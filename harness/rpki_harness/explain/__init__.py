"""What a scenario or a rule teaches, as plain values that the terminal and the site both draw.

:mod:`.lesson` builds a scenario beside its healthy twin, and gathers for each step the folded
:mod:`.tree`, the :mod:`.differences` between the two, the :mod:`.consequences` under each profile
and the :mod:`.holdings` down an overclaiming chain. :mod:`.rules` goes from a rule to its
scenarios. No validator runs: every outcome is one that the scenario expects.
"""

"""Infers a validator's policy from its payloads.

:mod:`.questions` are small trees in which the surviving ROAs reveal one policy choice each.
:mod:`.matching` adds every scenario on which the profiles differ, and counts how often each profile
predicts the output.
"""

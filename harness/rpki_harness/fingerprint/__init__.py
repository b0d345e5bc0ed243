"""Tells a validator's policy from its payloads.

:mod:`.questions` are small trees whose surviving ROAs can be put into words. :mod:`.matching` adds
every scenario on which the profiles differ, and counts how often each profile predicts the output.
"""

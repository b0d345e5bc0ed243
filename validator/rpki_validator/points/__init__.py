"""Validating one CA's publication point, in this process or in a worker.

``visit.visit`` does all of it, from finding the manifest to judging each file, and touches neither
the network nor the store's state. ``workers`` runs it for a whole level of the tree. It is the same
function in any process, and its outcomes are taken in order, so no result depends on ``jobs``.
"""

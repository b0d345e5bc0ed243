"""The cache's side of the RPKI-to-Router protocol.

Version 0 is RFC 6810, version 1 is RFC 8210, and version 2 is draft-ietf-sidrops-8210bis-27, which
these modules call "the draft".

``pdus`` has the control PDUs and ``records`` the payload PDUs. ``snapshot`` holds one serial's data
with the deltas that lead to it, and ``session`` decides what to tell one router. Only ``server``
does any I/O.
"""

"""Trust anchor key objects (TAKs).

They yield no payload, so only a per-object report shows whether a validator accepted one. The
payloads show that no TAK, good or bad, harms the tree of its trust anchor.
"""

"""Encodings: BER where DER belongs, trailing bytes, and files that are no object at all."""

"""Serves scenarios to validators and judges what they make of them."""

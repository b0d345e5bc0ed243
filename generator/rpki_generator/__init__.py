"""Builds RPKI repositories, healthy or with deliberate faults."""

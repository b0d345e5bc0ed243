"""Autonomous system provider authorizations."""

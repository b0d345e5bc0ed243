"""Manifests, and the publication points that they describe."""

"""``python -m benchmarks``: each figure beside its baseline, measured in the same run."""

"""IP addresses and AS numbers in certificates."""

"""Fetching with rsync: modules, directories, updates and outages."""

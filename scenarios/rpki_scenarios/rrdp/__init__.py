"""RRDP: its three files, sessions and serials, HTTP, origins, and the fall-back to rsync."""

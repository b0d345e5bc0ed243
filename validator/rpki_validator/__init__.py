"""The reference relying party."""

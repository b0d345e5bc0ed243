"""The error for a mistake in describing a tree."""


class TreeError(ValueError):
    """The tree cannot be built as described: a misspelt field, a fault on the wrong object..."""

"""The error that users are meant to see."""


class HarnessError(Exception):
    """Bad input or an unusable machine. The message names the cause and needs no traceback."""

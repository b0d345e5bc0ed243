"""The errors that end a run. Whatever a repository does is a finding instead."""


class ValidatorError(Exception):
    """Bad arguments or an unusable cache. The message names the cause and needs no traceback."""

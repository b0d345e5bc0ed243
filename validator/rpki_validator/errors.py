"""The errors that end a run. A problem in a repository is reported as a finding instead."""


class ValidatorError(Exception):
    """Bad arguments or an unusable cache. The message names the cause and needs no traceback."""


class SlurmError(ValidatorError):
    """A SLURM file cannot be used."""

"""The errors that end a run. A problem in a repository is reported as a finding instead."""

from rpki_validator.findings import Rule


class ValidatorError(Exception):
    """Bad arguments or an unusable cache. The message names the cause and needs no traceback."""


class SlurmError(ValidatorError):
    """A SLURM file cannot be used."""

    def __init__(self, rule: Rule, message: str) -> None:
        super().__init__(f"{message} [{rule.id}]")
        self.rule = rule

"""Every rule of the validator: one module for each topic, one ``Rule`` constant for each check."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from rpki_validator.findings import Rule


def needs_inspect(rule_id: str) -> bool:
    """Whether the rule is about a type that no repository holds, so that no scenario meets it."""
    return rule_id.startswith("checklist.")


def can_be_ignored(rule_id: str) -> bool:
    """Whether the rule is a check that can be left out. The others say how the validator itself
    must treat its routers and its SLURM files."""
    return not rule_id.startswith(("rtr.", "slurm."))


@cache
def all_rules() -> dict[str, Rule]:
    """The rules by id, topic by topic in the order in which they are written."""
    topics = (import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__))
    return {
        rule.id: rule for topic in topics for rule in vars(topic).values() if isinstance(rule, Rule)
    }

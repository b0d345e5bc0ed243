"""The fuzzer's targets still run, and still start from inputs that their parsers accept."""

from random import Random

import pytest

from robustness.fuzz_targets import TARGETS
from robustness.mutations import mutated_octets


@pytest.mark.parametrize("name", TARGETS)
def test_a_target_holds_on_its_seeds_and_on_mutants_of_them(name):
    target, chance = TARGETS[name], Random(0)
    seeds = target.seeds()
    accepted = [seed for seed in seeds if target.check(seed)]
    assert len(accepted) >= 4

    def mutate(data):
        return mutated_octets(data, chance)

    mutants = [
        target.mutate(seed, number, mutate) if target.mutate else mutate(seed)
        for number, seed in enumerate(chance.choices(accepted, k=200))
    ]
    assert {target.check(mutant) for mutant in mutants} == {True, False}

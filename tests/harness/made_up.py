"""Results that no validator had to run for."""

from datetime import UTC, datetime

from rpki_harness.results import (
    Departure,
    Kind,
    ObjectResult,
    Result,
    Run,
    StepResult,
    Trial,
    Validator,
    Verdict,
)

NOW = datetime(2031, 5, 6, tzinfo=UTC)
_ISSUERS = {
    "ta.cer": None,
    "ta/control.roa": "ta.cer",
    "ta/ca.cer": "ta.cer",
    "ca/a.roa": "ta/ca.cer",
    "ca/b.roa": "ta/ca.cer",
    "ta/sibling.cer": "ta.cer",
    "sibling/witness.roa": "ta/sibling.cer",
}


def step(verdict, *departures, **more):
    return StepResult(1, "", NOW, Verdict(verdict), "", 0.25, departures, **more)


def result(scenario, own=None, twin=None, validator="v"):
    own, twin = own or step("pass"), twin or step("pass")
    repeat = f"rpki-harness run {scenario} --validator {validator} --transport rrdp"
    trials = Trial(own.verdict, (own,)), Trial(twin.verdict, (twin,), is_twin=True)
    about = scenario, "A title.", "MUST", ("RFC 6487",), validator, "rrdp", "current"
    return Result(*about, *trials, repeat=repeat)


def run_of(*results, version="1", **more):
    names = dict.fromkeys(each.validator for each in results)
    validators = tuple(Validator(name, version, False) for name in names)
    return Run("", NOW, 1.0, "current", 0, False, validators, (), results, **more)


def accepts(*rules, advisory=False):
    wrong = Departure(Kind.WRONGLY_ACCEPTED, "ca/a.roa", "invalid", "accepted", advisory, (), rules)
    return step("advisory" if advisory else "fail", wrong)


def rejects(*lines, tested="ca/a.roa", lost=("ca/a.roa",)):
    def product(label, issuer):
        kind = "certificate" if label.endswith(".cer") else "roa"
        expected = label == tested, "valid", (), ("valid",)
        seen = "rejected" if label in lost else "accepted", (), True, None, ()
        return ObjectResult(label, issuer, kind, "", None, False, *expected, *seen)

    return step(
        "fail",
        Departure(Kind.WRONGLY_REJECTED, lost[0], "valid", "rejected"),
        objects=tuple(product(*pair) for pair in _ISSUERS.items()),
        payloads=tuple(label for label in _ISSUERS if ".roa" in label and label not in lost),
        clues=lines,
    )


def crashes(*lines):
    return step("crash", Departure(Kind.CRASHED, "the validator", "", "killed"), clues=lines)

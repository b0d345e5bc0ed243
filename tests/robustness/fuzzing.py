"""Fuzz one of our parsers with atheris, which must be installed for this script alone.

    python tests/robustness/fuzzing.py TARGET SECONDS [FOLDER] [-libfuzzer_option=value ...]

The targets are in ``fuzz_targets.py``. FOLDER keeps the inputs that reached new code, so that a
later run goes on from them. An input that fails is written to the current folder. Name that file
in place of FOLDER to try it alone.
"""

import argparse
import sys
import tempfile
from pathlib import Path

LIMITS = ("-max_len=8192", "-timeout=5", "-rss_limit_mb=512")
"""An input also fails if it takes five seconds, or if the process grows to 512 MiB."""


def main():
    parser = argparse.ArgumentParser(description="Fuzz one of our parsers with atheris.")
    parser.add_argument("target")
    parser.add_argument("seconds", type=int)
    parser.add_argument("folder", type=Path, nargs="?")
    given, options = parser.parse_known_args()
    try:
        import atheris
    except ImportError:
        parser.error("atheris is not installed; run `pip install atheris`")
    with atheris.instrument_imports(include=["rpki_validator", "rpki_harness"]):
        from fuzz_targets import TARGETS
    if given.target not in TARGETS:
        parser.error(f"the targets are {', '.join(TARGETS)}")
    target = TARGETS[given.target]

    folder = given.folder or Path(tempfile.mkdtemp(prefix=f"fuzz-{given.target}-"))
    if not folder.is_file():
        folder.mkdir(parents=True, exist_ok=True)
        for number, seed in enumerate(target.seeds()):
            (folder / f"seed-{number}").write_bytes(seed)

    def mutate(data, most, seed):
        return target.mutate(data, seed, lambda part: atheris.Mutate(part, most))[:most]

    time = f"-max_total_time={given.seconds}"
    words = [sys.argv[0], str(folder), time, "-print_final_stats=1", *LIMITS, *options]
    atheris.Setup(words, target.check, custom_mutator=mutate if target.mutate else None)
    atheris.Fuzz()


if __name__ == "__main__":
    main()

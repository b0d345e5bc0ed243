"""``python -m rpki_harness`` is the ``rpki-harness`` command."""

from rpki_harness.cli import main

if __name__ == "__main__":
    main()

"""The generated parts of the docs: the text between a pair of HTML marker comments."""

from collections.abc import Iterable, Sequence
from difflib import unified_diff
from pathlib import Path
from typing import NamedTuple

import click

DOCS = Path(__file__).parent.parent / "docs"

update_option = click.option("--update", is_flag=True, help="Rewrite the page, if it differs.")


class Passage(NamedTuple):
    page: Path
    proof: str
    part: str = ""
    """Tells apart the passages of one proof."""

    def read(self) -> str:
        return self._split()[1]

    def settle(self, text: str, *, update: bool) -> None:
        """Write this text to the page if ``update`` is set; otherwise fail if the page differs."""
        before, present, after = self._split()
        if update:
            self.page.write_text(before + text + after, encoding="utf-8")
        elif present != text:
            changes = unified_diff(present.splitlines(), text.splitlines(), "page", "now", n=0)
            click.echo("\n".join(line.rstrip("\n") for line in changes), err=True)
            raise click.ClickException(
                f"{self.page.name} is out of date: run python -m proofs.{self.proof} --update"
            )

    def _split(self) -> tuple[str, str, str]:
        marker = f"python -m proofs.{self.proof} --update" + (self.part and f" ({self.part})")
        first, last = f"<!-- {marker} -->\n\n", "\n\n<!-- end -->"
        before, start, rest = self.page.read_text(encoding="utf-8").partition(first)
        text, end, after = rest.partition(last)
        if not end:
            raise click.ClickException(f"{self.page.name} lacks {first.strip()} or {last.strip()}")
        return before + start, text, end + after


def table(heads: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = (heads, ["---"] * len(heads), *rows)
    return "\n".join(f"| {' | '.join(map(str, cells))} |" for cells in lines)


def names(identifiers: Iterable[str]) -> str:
    return ", ".join(f"`{identifier}`" for identifier in identifiers)

"""What ``serve`` does: it keeps one of the :mod:`.stages` of a scenario or folder up, prints a
:mod:`.briefing` on how to point validators at it, and moves on when the :mod:`.controls` say so."""

from rpki_harness.interactive.loop import serve
from rpki_harness.interactive.stages import Programme, from_folder, from_scenario

__all__ = ["Programme", "from_folder", "from_scenario", "serve"]

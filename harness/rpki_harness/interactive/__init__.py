"""What ``serve`` does.

:mod:`.loop` serves the :mod:`.stages` (steps) of a scenario or folder one at a time. It prints a
:mod:`.briefing` on how to point validators at the step, and moves on when the user asks through
:mod:`.controls`.
"""

from rpki_harness.interactive.loop import serve
from rpki_harness.interactive.stages import Programme, from_folder, from_scenario

__all__ = ["Programme", "from_folder", "from_scenario", "serve"]

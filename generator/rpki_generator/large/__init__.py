"""Trees too large to hold: a :mod:`.plan` says what they look like, in a few numbers for each CA,
and any :mod:`.part` of one can then be built and signed alone, by any process."""

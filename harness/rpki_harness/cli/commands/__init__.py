"""The subcommands. Each is the ``command`` of the module that has its name."""

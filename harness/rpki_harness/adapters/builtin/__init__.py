"""The validators that the harness knows by name, one module each."""

"""Any other validator: `toml_file` reads its description, and `described` runs it."""

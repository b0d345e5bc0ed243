"""The scenario model and the catalogue."""

"""Route origin authorizations."""

"""BGPsec router certificates."""

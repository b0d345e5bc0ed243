"""CA and EE certificates: their fields, their extensions, and the paths that they form."""

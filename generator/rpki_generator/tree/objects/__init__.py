"""The objects of a repository, one module for each type. Each knows how to encode itself."""

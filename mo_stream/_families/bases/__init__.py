"""The bases of one matroid."""

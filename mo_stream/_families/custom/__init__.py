"""The caller's own problem."""

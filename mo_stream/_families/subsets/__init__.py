"""Subsets of some items."""

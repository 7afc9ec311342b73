"""Whole flows in a network."""

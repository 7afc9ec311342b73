"""Matchings in a general graph."""

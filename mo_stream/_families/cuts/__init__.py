"""Cuts between two nodes."""

"""Spanning arborescences."""

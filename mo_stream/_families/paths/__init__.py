"""Simple paths between two nodes."""

"""Compiled pieces that several families use."""
